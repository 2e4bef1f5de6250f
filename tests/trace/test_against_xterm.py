"""What we make of a program's output, against what a real xterm says after the same bytes."""

import random
import re

import pytest

from termctl.terminfo.entry import Entry
from tests.support.desktop import Desktop
from tests.support.emulators import Window
from tests.support.tools import require
from tests.trace.test_output_parser import state_after

MOVES = [*"\r\n\n\b\t", "text", "x" * 70, "中文", "e\u0301", "-\x1b[9b", "\x1b]0;title\x07", "\x1b[1;31m"]
MOVES += [f"\x1b{one}" for one in "78DEM"]
MOVES += [
    f"\x1b[{one}" for one in "A 3B 90C 5D 2E F 7G 9d H 23;75H 99;99H 5;20r r L 2I Z ?1049h ?1049l".split()
]
MODES = [f"\x1b[?{number}{final}" for number in (1, 7, 25, 1000, 1002, 1006, 2004) for final in "hlsr"]
MODES += [f"\x1b[{one}" for one in "!p 4h 4l ?1049h ?1049l 2;10r r 1;24r 9;3r >4;2m >4m".split()]
MODES += [f"\x1b[{one}m" for one in "1 22 4 24 31 39 38;5;0 48;2;0;0;0 49 0;7 0".split()]
MODES += [f"\x1b{one}" for one in "= > 7 8 7 8 (0 (B c".split()]
NAMES = {"?1": "keypad", "?66": "keypad", "?7": "wrap", "?25": "cursor", "?1000": "mouse", "?1002": "mouse"}
NAMES |= {
    "?1006": "mouse-encoding",
    "?1049": "alt-screen",
    "4": "insert",
    "?2004": "paste",
    "modify": "protocol",
}
RESET = b"\x1b[?1049h\x1b[H\x1b[m\x1b(B\x1b7\x1bc\x1b7\x1b[?1;7;25;1000;1006;2004s"


@pytest.fixture
def xterm(tmp_path):
    require("xterm")
    with Desktop() as desktop:
        window = Window(desktop, ["xterm", "-u8", "-geometry", "80x24", "-e"], tmp_path)
        yield window
        window.close()


def outputs(pieces):
    chance = random.Random(1)
    return ["".join(chance.choices(pieces, k=chance.randint(1, 10))).encode() for _ in range(400)]


def test_the_cursor(xterm):
    for output in outputs(MOVES):
        row, column = re.search(r"\[(\d+);(\d+)R", xterm.ask(RESET + output + b"\x1b[6n")).groups()
        assert state_after(output).cursor.position() == (int(row), int(column)), output


def left_in(xterm, output):
    xterm.begin_again()
    modes = xterm.modes(RESET + output)
    left = {name for number, name in NAMES.items() if bool(modes[number]) != (number in ("?7", "?25"))}
    said = xterm.ask(b"\x1bP$qm\x1b\\\x1bP$qr\x1b\\\x1b[1$w")
    signs = {"attributes": "r0m", "scroll-region": "r1;24r", "line-drawing": ";B...\x1b"}
    return left | {name for name, usual in signs.items() if not re.search(usual, said)}


def test_what_is_left_and_its_undoing(xterm):
    for output in outputs(MODES):
        state = state_after(output)
        real = left_in(xterm, output)
        # On the alternate screen, we also count the style that leaving it will bring back.
        hidden = {"attributes", "line-drawing"} - real if "alt-screen" in real else set()
        assert {*state.left_behind()} - hidden == real, output
        assert left_in(xterm, output + state.undo(Entry(""))) == set(), output
