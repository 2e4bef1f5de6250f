import os
import signal
import sys
import time

import pytest

from termctl import curses
from termctl.curses import ERR, OK
from tests.support.pty import RMKX, SMKX, Pty
from tests.support.tools import require_entries

ON_A_WINDOW = [curses.intrflush, curses.keypad, curses.meta, curses.nodelay, curses.notimeout]
QUERIES = [curses.is_cbreak, curses.is_raw, curses.is_echo, curses.is_nl]


def flags(pty):
    return set(pty.stty("-a").split())


def test_before_initialisation():
    assert [query() for query in QUERIES] == [-1] * 4
    assert [call(None, True) for call in ON_A_WINDOW] == [ERR] * 5
    assert (curses.stdscr, curses.LINES, curses.getch(), curses.get_wch(), curses.ungetch(97)) == (
        None,
        0,
        ERR,
        (ERR, 0),
        ERR,
    )
    assert (curses.newwin(1, 1, 0, 0), curses.refresh(), curses.delay_output(1)) == (None, ERR, ERR)


def test_the_start_and_the_queries(pty, window):
    assert {"-icanon", "-echo", "isig"} <= flags(pty)
    assert [query() for query in QUERIES] == [1, 0, 1, 1]
    assert [call(None, True) for call in ON_A_WINDOW] == [ERR] * 5
    assert (curses.raw(), curses.noecho(), curses.nonl()) == (OK, OK, OK)
    assert [query() for query in QUERIES] == [1, 1, 0, 0]
    curses.cbreak()
    assert (curses.is_raw(), {"isig", "ixon"} <= flags(pty)) == (0, True)
    curses.nocbreak()
    assert curses.is_cbreak() == 0


def test_raw_flags_return_to_their_values_at_the_start(pty, start):
    pty.stty("brkint", "-ixon")
    start()
    curses.raw()
    curses.cbreak()
    assert {"isig", "-ixon", "-brkint"} <= flags(pty)
    curses.noraw()
    assert {"brkint", "-parmrk"} <= flags(pty)


@pytest.mark.parametrize(
    ("setup", "code"), [([], 10), ([curses.nonl], 13), ([curses.nocbreak, curses.raw], 13)]
)
def test_enter(pty, window, setup, code):
    for call in setup:
        call()
    pty.type("\r")
    assert curses.getch() == code


def test_options_stay_with_their_window(pty, window):
    curses.noecho()
    curses.keypad(window, True)
    curses.nodelay(window, True)
    curses.notimeout(window, True)
    for other in (curses.newwin(2, 2, 0, 0), curses.derwin(window, 2, 2, 0, 0)):
        assert (curses.is_keypad(other), curses.is_nodelay(other), curses.is_notimeout(other)) == (False,) * 3
    pty.type("\x1bOA\x1bOA")
    assert [curses.getch(), *(curses.wgetch(other) for _ in range(3))] == [curses.KEY_UP, 27, 79, 65]
    pty.expect(RMKX)


@pytest.mark.parametrize(
    ("setup", "least"),
    [
        (lambda: curses.nodelay(curses.stdscr, True), 0),
        (lambda: curses.timeout(150), 0.15),
        (lambda: curses.halfdelay(2), 0.2),
    ],
)
def test_delays_end_in_err(window, setup, least):
    setup()
    start = time.monotonic()
    assert curses.getch() == ERR
    assert time.monotonic() - start >= least


def test_nocbreak_leaves_halfdelay(pty, window):
    curses.halfdelay(1)
    curses.nocbreak()
    pty.type_after(0.4, b"k\r")
    assert curses.getch() == ord("k")


@pytest.mark.parametrize(("notimeout", "code"), [(True, 259), (False, 27)])
def test_a_slow_sequence(pty, window, notimeout, code):
    curses.ESCDELAY = 10
    assert curses.ESCDELAY == curses.get_escdelay() == 10
    curses.keypad(window, True)
    curses.notimeout(window, notimeout)
    pty.type("\x1b")
    if notimeout:
        pty.type_after(0.3, b"OA")
    assert curses.getch() == code


def test_escdelay_from_the_environment(start, monkeypatch):
    monkeypatch.setenv("ESCDELAY", "33")
    start()
    assert (curses.ESCDELAY, curses.set_escdelay(-1)) == (33, ERR)


def test_a_line_is_edited_by_characters_and_survives_a_timeout(pty, window):
    curses.nocbreak()
    curses.keypad(window, True)
    curses.timeout(200)
    pty.type_after(0.05, "junk\x15a中é".encode())
    while "é" not in pty.screen()[0]:
        assert curses.get_wch() == (ERR, 0)
    curses.timeout(-1)
    pty.type_after(0.2, b"\x7f\x1bODb\r")
    assert [curses.get_wch() for _ in range(3)] == [(OK, 97), (OK, 98), (OK, 10)]
    assert pty.screen()[0] == "ab"
    assert pty.is_cooked()


def test_bad_utf_8_does_not_take_the_next_key(pty, window):
    curses.keypad(window, True)
    pty.type(b"\xc3\x1bOA")
    assert [curses.get_wch(), curses.get_wch()] == [(ERR, 0), (curses.KEY_CODE_YES, curses.KEY_UP)]


def test_the_mv_forms_and_pushing_back(pty, window):
    assert (curses.mvgetch(99, 0), curses.mvget_wch(0, 99)) == (ERR, (ERR, 0))
    pty.type("aé")
    assert (curses.mvgetch(2, 3), curses.mvget_wch(3, 1)) == (97, (OK, 233))
    assert pty.screen()[2:4] == ["   a", " é"]
    pty.type("lost")
    assert curses.getch() == ord("l")
    assert [curses.ungetch(1) for _ in range(4097)][-2:] == [OK, ERR]
    curses.flushinp()
    curses.timeout(0)
    assert curses.getch() == ERR


def test_getch_reads_nothing_ahead(pty, window):
    curses.keypad(window, True)
    pty.type("\x1bOArest")
    assert (curses.getch(), pty.unread()) == (curses.KEY_UP, b"rest")


@pytest.mark.parametrize(("columns", "expected"), [(None, 100), ("50", 50)])
def test_a_resize(pty, start, monkeypatch, columns, expected):
    if columns:
        monkeypatch.setenv("COLUMNS", columns)
    start()
    pty.resize(30, 100)
    os.kill(os.getpid(), signal.SIGWINCH)
    assert curses.getch() == curses.KEY_RESIZE
    assert (curses.LINES, curses.COLS) == curses.getmaxyx(curses.stdscr) == (30, expected)


def test_use_tioctl_updates_the_variables(start, monkeypatch):
    monkeypatch.setenv("LINES", "5")
    curses.use_tioctl(True)
    start()
    assert (os.environ["LINES"], "COLUMNS" in os.environ) == ("24", False)


def test_the_later_extended_key_can_win(pty, window):
    assert curses.keyname(curses.key_defined("\x1b[1;2A")) == "KEY_SR"
    assert curses.prefer_extended_keys(True) is False
    assert curses.keyname(curses.key_defined("\x1b[1;2A")) == "kUP"


def test_names_where_the_pages_rule():
    assert [curses.unctrl(code) for code in (1 | curses.A_BOLD, 256, 0x161)] == ["^A", None, None]
    assert [curses.key_name(code) for code in (1, 0x85, 0xE9, 0x4E2D, -1)] == ["^A", None, "é", "中", None]
    assert [curses.wunctrl(one) for one in (1, "\x85", "é", None)] == ["^A", "~E", "é", None]


def test_delay_output(pty, start):
    start("vt100")
    curses.delay_output(90)
    pty.until(lambda: pty.output == b"\0" * (90 * 38400 // 9000))
    with Pty() as other:
        start("xterm", other)
        began = time.monotonic()
        curses.delay_output(90)
        assert (time.monotonic() - began >= 0.09, other.pump(0)) == (True, False)
        curses.endwin()


def test_endwin_restores_and_a_refresh_resumes(pty, window):
    curses.raw()
    curses.keypad(window, True)
    curses.addstr("kept")
    curses.refresh()
    in_mode = pty.settings()
    assert (curses.endwin(), curses.isendwin()) == (OK, True)
    pty.assert_restored()
    curses.refresh()
    assert (pty.settings(), curses.isendwin(), pty.screen()[0]) == (in_mode, False, "kept")
    assert pty.output.count(SMKX) == pty.output.count(b"kept") == 2


def test_wrapper_twice(pty):
    program = "import termctl.curses as c; print([c.wrapper(c.wgetch) for _ in 'ab'])"
    child = pty.start(sys.executable, "-c", program, on_screen=True)
    for count in (1, 2):
        pty.expect(SMKX, count)
        pty.type("\x1bOA")
    assert child.wait() == 0
    pty.expect("[259, 259]")
    pty.assert_restored()


def test_def_shell_mode_sets_what_endwin_restores(pty, window):
    curses.reset_shell_mode()
    pty.stty("-ixon")
    wanted = pty.settings()
    curses.def_shell_mode()
    curses.reset_prog_mode()
    curses.endwin()
    assert pty.settings() == wanted


def test_two_screens(pty, start):
    require_entries("wy60")
    with Pty(10, 40) as other:
        first, second = start(), start("wy60", other)
        curses.raw()
        assert (curses.COLS, curses.tigetstr("kcuu1")) == (40, b"\x0b")
        assert curses.set_term(first) is second
        assert (curses.COLS, curses.is_raw()) == (80, 0)
        curses.delscreen(second)
        other.assert_restored()
    assert curses.newterm("unheard-of", pty.slave, pty.slave) is None


def test_on_files_that_are_no_terminal(tmp_path):
    (tmp_path / "in").write_bytes(b"\x1bOAa")
    with open(tmp_path / "in", "rb") as keys, open(tmp_path / "out", "wb") as out:
        screen = curses.newterm("xterm", out, keys)
    assert (curses.cbreak(), curses.keypad(curses.stdscr, True)) == (ERR, OK)
    assert [curses.getch() for _ in range(3)] == [curses.KEY_UP, 97, ERR]
    curses.delscreen(screen)


@pytest.mark.parametrize(
    ("program", "status"),
    [
        ("c.wrapper(lambda window: (c.refresh(), 1 / 0))", 1),
        ("c.keypad(c.initscr(), True); c.refresh(); 1 / 0", 1),
        ("c.keypad(c.initscr(), True); c.refresh(); os.kill(os.getpid(), 15)", -15),
    ],
)
def test_a_program_that_dies(pty, program, status):
    assert (
        pty.start(sys.executable, "-c", f"import os, termctl.curses as c; {program}", on_screen=True).wait()
        == status
    )
    pty.assert_restored()
    before, left, _ = pty.output.partition(b"\x1b[?1049l")
    assert left
    assert b"Traceback" not in before


def test_the_screen_comes_back_after_a_suspend(pty, tmp_path):
    (tmp_path / "program.py").write_text(
        "import termctl.curses as c; c.wrapper(lambda w: (c.addstr('painted'), c.getch()))"
    )
    pty.start_shell("dash")
    pty.type(f"{sys.executable} {tmp_path}/program.py\r")
    pty.expect("painted")
    pty.type("\x1a")
    pty.expect("ready> ", 2)
    pty.assert_restored()
    pty.type("fg\r")
    pty.expect("painted", 2)
    pty.type("q")
    pty.expect("ready> ", 3)
    pty.assert_restored()
