"""What is painted, on an emulated screen."""

import os
import random
import select
import signal

import pytest

from termctl import curses
from termctl.curses import ERR, OK
from tests.support.pty import Pty
from tests.support.tools import require_entries


def test_echo_wraps_and_keeps_wide_characters_whole(pty, window):
    small = curses.newwin(3, 5, 1, 2)
    curses.wattrset(small, curses.A_BOLD)
    pty.type("abcd中e\u0301\x01")
    for _ in range(8):
        curses.wget_wch(small)
    curses.wrefresh(small)
    assert pty.screen()[:3] == ["", "  abcd", "  中é^A"]
    assert pty.emulated().buffer[1][2].bold
    assert curses.mvwinch(small, 0, 1) == ord("b") | curses.A_BOLD


def test_no_echo_and_none_on_a_pad(pty, window):
    pad = curses.newpad(2, 2)
    pty.type("ab")
    curses.wgetch(pad)
    curses.noecho()
    curses.getch()
    assert (curses.mvwinch(pad, 0, 0), "".join(pty.screen())) == (32, "")


def type_and_wait(pty):
    pty.type("k")
    pty.until(lambda: select.select([pty.slave], [], [], 0)[0])


def test_an_update_gives_way_to_typeahead_and_the_next_finishes_it(pty, window):
    curses.refresh()
    type_and_wait(pty)
    curses.addstr("one\ntwo")
    assert curses.refresh() == OK
    assert pty.screen()[:2] == ["", ""]
    curses.doupdate()
    assert pty.screen()[:2] == ["one", "two"]
    assert pty.unread() == b"k"


def test_a_postponed_update_is_finished_before_waiting(pty, window):
    curses.noecho()
    type_and_wait(pty)
    curses.addstr("prompt")
    assert curses.getch() == ord("k")
    pty.type_after(0.1, b"j")
    assert curses.getch() == ord("j")
    assert pty.screen()[0] == "prompt"


@pytest.mark.parametrize(
    ("source", "postponed"),
    [("none", False), ("pipe", False), ("idle terminal", False), ("busy terminal", True)],
)
def test_the_typeahead_descriptor(pty, window, source, postponed):
    reading, writing = os.pipe()
    os.write(writing, b"x")
    with Pty() as other:
        other.stty("raw")
        type_and_wait(other if postponed else pty)
        assert curses.typeahead({"none": -1, "pipe": reading}.get(source, other.slave)) == OK
        curses.addstr("text")
        curses.refresh()
    assert pty.screen()[0] == ("" if postponed else "text")
    os.close(reading)
    os.close(writing)


def test_only_what_changed_is_sent(pty, window):
    curses.addstr("first\nsecond")
    curses.refresh()
    curses.mvaddch(1, 0, "S")
    curses.refresh()
    assert pty.screen()[:2] == ["first", "Second"]
    assert (pty.output.count(b"first"), pty.output.count(b"econd")) == (1, 1)


@pytest.mark.parametrize("term", ["xterm-256color", "vt100", "linux", "ansi"])
def test_random_drawing_ends_up_on_the_screen(pty, start, term):
    require_entries(term)
    start(term)
    generator = random.Random(term)
    for _ in range(40):
        for _ in range(5):
            curses.mvaddstr(
                generator.randrange(5),
                generator.randrange(80),
                generator.choice(["ab", "中文", "x\n", "   ", "é" * 7]),
            )
        curses.refresh()
        pty.pump(0)
    buffer = pty.emulated().buffer
    for y in range(6):
        curses.move(y, 0)
        assert "".join(buffer[y][x].data for x in range(80)) == curses.instr()


def test_derived_windows_and_pads(pty, window):
    inner = curses.derwin(window, 2, 4, 1, 1)
    curses.waddstr(inner, "in")
    assert (curses.mvinch(1, 2), curses.delwin(window)) == (ord("n"), ERR)
    assert (curses.derwin(inner, 3, 1, 0, 0), curses.newpad(0, 1), curses.newpad(30000, 30000)) == (None,) * 3
    curses.refresh()
    pad = curses.newpad(50, 200)
    curses.mvwaddstr(pad, 40, 150, "far away")
    assert (curses.wrefresh(pad), curses.prefresh(pad, 0, 0, 0, 0, 24, 10)) == (ERR, ERR)
    assert curses.prefresh(pad, 40, 154, 2, 3, 2, 5) == OK
    assert pty.screen()[:3] == ["", " in", "   awa"]
    assert (curses.delwin(inner), curses.waddstr(inner, "x"), curses.delwin(inner)) == (OK, ERR, ERR)
    curses.clear()
    curses.refresh()
    assert "".join(pty.screen()) == ""


def test_filter_keeps_to_one_line(pty, start):
    os.write(pty.slave, b"above\n")
    curses.filter()
    start("vt100")
    curses.addstr("a long line")
    curses.refresh()
    curses.erase()
    curses.mvaddstr(0, 2, "short")
    curses.refresh()
    assert pty.screen()[:3] == ["above", "  short", ""]
    curses.endwin()
    curses.nofilter()
    start()
    assert curses.LINES == 24


def test_endwin_goes_to_the_last_line_of_a_resized_screen(pty, start):
    start("linux")
    curses.refresh()
    pty.resize(30, 80)
    os.kill(os.getpid(), signal.SIGWINCH)
    assert curses.getch() == curses.KEY_RESIZE
    curses.endwin()
    pty.assert_restored()
    assert pty.emulated().cursor.y == 29
