"""A line in cooked mode is one line, however many calls it takes to arrive."""

import os
import signal
import sys
import termios

import pytest

from termctl import curses
from termctl.curses import ERR
from termctl.curses.calls import state
from tests.support.tools import process_state


def poll(pty, keys):
    """Type between two calls, and return what then comes."""
    codes = []
    for key in keys:
        pty.type(key)
        codes += iter(curses.getch, ERR)
    return bytes(codes)


@pytest.fixture
def cooked(window):
    curses.nocbreak()
    curses.timeout(50)


@pytest.mark.usefixtures("cooked")
@pytest.mark.parametrize(
    ("keys", "line"),
    [
        (["q", "\x15", "ax", "\x7f", "b", "\r"], b"ab\n"),
        (["q\x15ax\x7fb\r"], b"ab\n"),
        (["ab", "\x04"], b"ab"),
        (["ab\x04"], b"ab"),
        (["\x04", "a\0b\r"], b"a\0b\n"),
        (["one\rtw", "x\x7fo\x04"], b"one\ntwo"),
    ],
)
def test_typing_between_calls(pty, keys, line):
    assert poll(pty, keys) == line
    assert pty.screen()[0] == line.split()[0].decode().replace("\0", "^@")
    assert pty.is_cooked()


@pytest.mark.parametrize("keys", [["ab;"], ["a", "b", ";"]])
def test_the_eol_character_ends_a_line(pty, start, keys):
    pty.stty("eol", ";")
    start()
    curses.nocbreak()
    curses.timeout(50)
    assert poll(pty, keys) == b"ab;"


def test_what_was_typed_in_cbreak_mode_is_not_yet_a_line(pty, window):
    pty.type("ab")
    pty.until(lambda: state.screen.device.has_input())
    curses.nocbreak()
    curses.timeout(50)
    assert (curses.getch(), poll(pty, ["\x7fc\r"])) == (ERR, b"ac\n")


@pytest.mark.usefixtures("cooked")
def test_an_unfinished_line_is_not_saved_as_the_mode(pty):
    poll(pty, ["a"])
    curses.def_prog_mode()
    assert curses.is_cbreak() == 0
    curses.flushinp()
    assert pty.is_cooked()
    poll(pty, ["a"])
    curses.endwin()
    pty.assert_restored()


INTERRUPTED = """
import signal, sys, termctl.curses as c
signal.signal(signal.SIGINT, {handler})
screen = c.newterm(None, 0, 0); c.nocbreak(); {setup}
line = b""
while not line.endswith(b"\\n"):
    try:
        line += bytes([code]) if (code := c.getch()) != c.ERR else b""
    except KeyboardInterrupt:
        pass
c.endwin(); print(line)
"""


@pytest.mark.parametrize("handler", ["signal.default_int_handler", "lambda *_: None", "signal.SIG_IGN"])
@pytest.mark.parametrize(
    ("setup", "line"), [("", b"ls\n"), ("c.timeout(500)", b"ls\n"), ("c.noqiflush()", b"rmls\n")]
)
def test_ctrl_c_discards_the_line(pty, handler, setup, line):
    program = pty.start(sys.executable, "-c", INTERRUPTED.format(handler=handler, setup=setup))
    pty.expect("\x1b[?1049h")
    pty.type("rm")
    pty.until(lambda: pty.screen()[0] == "rm" and process_state(program.pid) == "S")
    pty.type("\x03ls\r")
    assert (program.wait(), program.stdout) == (0, f"{line}\n")


def test_noqiflush_from_a_handler_is_kept(pty, window):
    def handler(*_):
        curses.noqiflush()
        os.write(pty.master, b"a\r")

    curses.nocbreak()
    previous = signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.1)
    try:
        assert curses.getch() == ord("a")
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert pty.settings()[3] & termios.NOFLSH
    assert pty.is_cooked()
