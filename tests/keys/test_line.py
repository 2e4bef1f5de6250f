import functools
import re

import pyte
from hypothesis import given
from hypothesis import strategies as st

import termctl
from termctl.keys.line import Line, edit
from termctl.keys.line_view import LineView

CHARACTERS = ["a", "b", " ", "-", "中", "e\u0301"]
KEYS = "left right home end backspace delete ctrl+left ctrl+right alt+backspace alt+d".split()
KEYS += "ctrl+u ctrl+k ctrl+w f5".split()
STEPS = st.lists(st.sampled_from(CHARACTERS * 3 + KEYS), max_size=40)


def model(steps):
    """The line as a list of what the user sees as characters, and a place in it."""
    cells, at = [], 0
    for step in steps:
        kinds = "".join("w" if cell[0].isalnum() else cell for cell in cells)
        word_start = re.search(r"w*\W*$", kinds[:at]).start()
        word_end = at + re.match(r"\W*w*", kinds[at:]).end()
        moves = {"left": at - 1, "right": at + 1, "home": 0, "end": len(cells)}
        moves |= {"ctrl+left": word_start, "ctrl+right": word_end}
        cuts = {"backspace": at - 1, "delete": at + 1, "ctrl+u": 0, "ctrl+k": len(cells)}
        cuts |= {
            "alt+backspace": word_start,
            "alt+d": word_end,
            "ctrl+w": re.search(r"\S* *$", kinds[:at]).start(),
        }
        if step in CHARACTERS:
            cells.insert(at, step)
            at += 1
        elif step in moves:
            at = min(max(moves[step], 0), len(cells))
        elif step in cuts:
            at, stop = sorted((at, max(cuts[step], 0)))
            del cells[at:stop]
    return "".join(cells[:at]), "".join(cells[at:])


@functools.cache
def events_of(step):
    typed = step.encode() if step in CHARACTERS else termctl.key_bytes(step)
    return termctl.Decoder("xterm", encoding="utf-8").feed(typed)


def lines(steps):
    line = Line()
    for step in steps:
        for event in events_of(step):
            line = edit(line, event)
        yield line


@given(STEPS)
def test_editing_follows_a_plain_model(steps):
    line = [Line(), *lines(steps)][-1]
    assert (line.before, line.after) == model(steps)


@given(STEPS.map(lambda steps: [step for step in steps if "\u0301" not in step]))
def test_the_row_shows_the_text_around_the_cursor(steps):
    screen, view = pyte.Screen(12, 2), LineView(None)
    stream = pyte.Stream(screen)
    stream.feed("> ")
    for line in lines(steps):
        stream.feed(view.draw(line, 9))
        cells = [screen.buffer[0][x].data for x in range(12)]
        left, right = "".join(cells[2 : screen.cursor.x]), "".join(cells[screen.cursor.x :])
        assert (cells[0], screen.cursor.y) == (">", 0)
        assert (line.before.endswith(left), line.after.startswith(right.rstrip())) == (True, True)
        assert left or not line.before


def test_the_drivers_own_characters_come_first():
    (at, hash_sign) = termctl.Decoder("xterm").feed(b"@#")
    assert edit(Line("abc"), hash_sign, erase=ord("#")).text == "ab"
    assert edit(Line("abc", "d"), at, kill=ord("@")).text == "d"
