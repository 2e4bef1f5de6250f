import functools
import re

import pyte
from hypothesis import given
from hypothesis import strategies as st

import termctl
from termctl.keys.line import EDITING_KEYS, Line, edit, insert, key_name, text_of
from termctl.keys.line_row import LineRow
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
            key = key_name(event)
            line = edit(line, key) if key in EDITING_KEYS else insert(line, text_of(event))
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
        right = right.rstrip()
        assert line.before.endswith(left[1:]) if left.startswith("<") else line.before == left
        assert line.after.startswith(right[:-1]) if right.endswith(">") else line.after.rstrip() == right
        assert left.removeprefix("<") or not line.before


@given(st.integers(0, 40), st.integers(0, 70), st.sampled_from(["", "> ", "?" * 35, "?" * 50]))
def test_the_line_is_whole_in_whichever_column_it_begins(column, length, prompt):
    screen, row = pyte.Screen(40, 5), LineRow(prompt, None, 40, is_ansi=True, backspace_crosses_rows=False)
    stream, text = pyte.Stream(screen), ("abcdefghi" * 8)[:length]
    stream.feed("#" * column + row.begin(Line()))
    for size in [*range(length + 3), length]:
        stream.feed(row.draw(Line((text + "yz")[:size]), 40))
    shown = screen.display[screen.cursor.y][: screen.cursor.x].lstrip("#>? ")
    assert text.endswith(shown[1:]) if shown.startswith("<") else shown == text
    # If the spaces end at the very edge, the terminal holds the cursor back by a cell.
    everything = "".join(screen.display)
    assert everything.count("#") + everything.count("?") >= column + prompt.count("?") - 1


def test_the_drivers_own_characters_come_first():
    (at, hash_sign) = termctl.Decoder("xterm").feed(b"@#")
    assert (key_name(hash_sign, erase=ord("#")), key_name(at, kill=ord("@"))) == ("backspace", "ctrl+u")
