"""Seeded mutation fuzzing. `make fuzz` runs many more inputs."""

import faulthandler
import io
import random
import sys
from pathlib import Path

import pytest

from termctl import Decoder, curses, parse_key
from termctl.cli.views import formats
from termctl.curses.screen import dump
from termctl.errors import TerminfoError
from termctl.keys.curses_view import CursesView
from termctl.terminfo import database
from termctl.terminfo.entry import Entry, parse
from termctl.terminfo.padding import unpadded
from termctl.terminfo.parameters import expand
from tests.curses.test_dump import DUMP
from tests.keys.test_decoder import GENERAL, cases
from tests.support.tools import json_lines
from tests.trace.test_output_parser import PIECES, meaning_of, state_after


@pytest.fixture
def mutants(request):
    def mutants(seeds):
        generator = random.Random(1)
        for _ in range(request.config.getoption("--fuzz-runs")):
            data = bytearray(generator.choice(seeds))
            for _ in range(generator.randint(1, 4)):
                donor = generator.choice(seeds)
                at, start, size = (
                    generator.randint(0, len(data)),
                    generator.randrange(len(donor)),
                    generator.randint(1, 8),
                )
                piece = generator.choice(
                    [donor[start : start + size], generator.randbytes(size), b"\xff\x7f", b"99999", b""]
                )
                data[at : at + generator.choice([0, size, len(piece), len(piece)])] = piece
            faulthandler.dump_traceback_later(
                30, exit=True, file=sys.__stderr__
            )  # a hang ends the run, and says where
            yield bytes(data)

    yield mutants
    faulthandler.cancel_dump_traceback_later()


def test_the_decoder(mutants):
    entry = database.load("xterm-256color")
    whole, bytewise, view = Decoder(entry), Decoder(entry), CursesView(entry, "utf-8", keypad=True)
    for data in mutants([sequence for sequence, _ in cases(GENERAL)]):
        events = whole.feed(data) + whole.flush()
        assert [event for byte in data for event in bytewise.feed(bytes([byte]))] + bytewise.flush() == events
        printed = json_lines(
            "".join(piece for event in events for piece in formats.json_line(event, view, {}))
        )
        assert "".join(line["hex"] for line in printed) == data.hex()
        assert all(parse_key(event.name) == event.name for event in events), data


def test_the_terminfo_parser(mutants):
    parsed = 0
    for data in mutants(
        [Path(database.load(name).path).read_bytes() for name in ("xterm-256color", "vt100", "linux")]
    ):
        try:
            entry = parse(data)
        except TerminfoError:
            continue
        parsed += 1
        keys = b"".join(entry.keys().values())[:200]
        decoder = Decoder(entry)
        assert b"".join(event.raw for event in decoder.feed(keys) + decoder.flush()) == keys
        list(CursesView(entry, "utf-8", keypad=True).keynames(keys))
        for cap in ("cup", "sgr", "setaf", "el"):
            expand(entry.strings.get(cap, b""), 1, 2, 3)
            unpadded(entry, cap)
    assert parsed


def test_getwin(mutants, pty):
    screen = curses.newterm("xterm", pty.slave, pty.slave)
    opened = 0
    for data in mutants([DUMP]):
        if window := curses.getwin(io.BytesIO(data)):
            opened += 1
            again = io.BytesIO()
            assert curses.putwin(window, again) == curses.OK, data
            assert dump.parse(io.BytesIO(again.getvalue())).rows == window.rows
            curses.wnoutrefresh(window)
            curses.waddstr(window, "\u0301中")
            curses.delwin(window)
    curses.delscreen(screen)
    assert opened


def test_the_parser_of_a_programs_output(mutants):
    for data in mutants(PIECES):
        assert meaning_of(*(bytes([byte]) for byte in data)) == meaning_of(data), data
        state = state_after(data)
        state.cursor.position()
        assert state_after(data, b"\x18", state.undo(Entry(""))).left_behind() == {}, data
