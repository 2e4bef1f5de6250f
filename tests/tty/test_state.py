"""`transition`. The sequences are those of xterm's ctlseqs, and of kitty's keyboard protocol."""

import pytest

from termctl.terminfo import database
from termctl.tty.state import State, transition
from termctl.tty.state.emulator_modes import ALTERNATE_SCREEN, CURSOR, KEYPAD, REPORTS, WRAP
from tests.support.pty import RMKX, SMKX

USUAL = State()
FULL_SCREEN = USUAL.with_modes({ALTERNATE_SCREEN: True, CURSOR: False})
KITTY = USUAL.with_protocol(5, 0)


@pytest.mark.parametrize(
    ("now", "wanted", "sent"),
    [
        (FULL_SCREEN, FULL_SCREEN, b""),
        (USUAL, USUAL.with_modes({KEYPAD: True}), SMKX),
        (USUAL, USUAL.with_modes({KEYPAD: False}), RMKX),  # that it was off is only a guess
        (USUAL.with_modes({KEYPAD: False}), USUAL, b""),
        (USUAL.with_unknown([KEYPAD]), USUAL, RMKX),
        (FULL_SCREEN.with_modes(REPORTS["paste"]), FULL_SCREEN, b"\x1b[?2004l"),
        (KITTY.with_protocol(31, 0), KITTY, b"\x1b[<u"),
        (KITTY, USUAL.with_protocol(31, 0), b"\x1b[<u\x1b[>31u"),
        (USUAL, FULL_SCREEN.with_protocol(5, 0), b"\x1b[?1049h\x1b[?25l\x1b[>5u"),
        (KITTY.with_modes({ALTERNATE_SCREEN: True}).with_protocol(1, 0), USUAL, b"\x1b[<u\x1b[?1049l\x1b[<u"),
        (USUAL.with_modes({ALTERNATE_SCREEN: True, WRAP: False}), USUAL, b"\x1b[?1049l\x1b[?7h"),
        (USUAL.with_unknown([ALTERNATE_SCREEN]), USUAL, b"\x1b[?1049h\x1b[?1049l"),
        (FULL_SCREEN.with_unknown([ALTERNATE_SCREEN]), FULL_SCREEN, b"\x1b[?47h"),
    ],
)
def test_the_bytes(now, wanted, sent):
    assert transition(now, wanted, database.load("xterm")) == (None, sent)


def test_a_state_is_immutable():
    with pytest.raises(AttributeError):
        USUAL.driver = ()
    with pytest.raises(TypeError):
        USUAL.emulator[KEYPAD] = True
    assert USUAL.with_modes({KEYPAD: True}) != USUAL == State()
