"""What the comparison with ncurses does not reach."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from termctl import curses
from termctl.curses import ERR, KEY_RESIZE, OK
from termctl.curses.calls import state
from tests.support.tools import lines, proc_status, process_state

MOUSE_ON, MOUSE_OFF = b"\x1b[?1006;1000h", b"\x1b[?1006;1000l"


def type_and_wait(pty, text):
    pty.type(text)
    pty.until(lambda: state.screen.device.bytes_waiting() == len(text.encode()))


def resize(pty, rows, columns):
    pty.resize(rows, columns)
    os.kill(os.getpid(), signal.SIGWINCH)


@pytest.mark.parametrize("name", ["getstr", "getnstr", "get_wstr", "getn_wstr"])
@pytest.mark.parametrize("prefix", ["", "w", "mv", "mvw"])
def test_every_form_reads_a_line(pty, window, name, prefix):
    arguments = [window] * ("w" in prefix) + [2, 3] * ("mv" in prefix) + [9] * ("getn" in name)
    pty.type("a中文\x7fb\rrest")
    assert getattr(curses, prefix + name)(*arguments) == (OK, "a中b")
    assert pty.screen()[2 if "mv" in prefix else 0].strip() == "a中b"
    assert pty.unread() == b"rest"


def test_the_limit_cuts_no_character(pty, window):
    pty.type("aé中\raé中x\r")
    assert (curses.getnstr(4), curses.getn_wstr(3)) == ((OK, "aé"), (OK, "aé中"))
    assert (curses.mvgetstr(99, 0), curses.wgetstr(None)) == ((ERR, ""),) * 2


def test_a_line_leaves_the_modes_as_they_were(pty, window):
    curses.nocbreak()
    before = pty.settings()
    pty.type("ab\r")
    assert curses.getstr() == (OK, "ab")
    assert (pty.settings(), curses.is_cbreak(), curses.is_echo()) == (before, 0, 1)


@pytest.mark.parametrize("read", [curses.getstr, curses.get_wstr])
def test_a_resize_ends_a_line_and_keeps_its_text(pty, window, read):
    type_and_wait(pty, "ab")
    resize(pty, 30, 100)
    assert read() == (KEY_RESIZE, "ab")


def test_a_resize_comes_after_the_keys_before_it(pty, window):
    type_and_wait(pty, "ab")
    resize(pty, 30, 100)
    assert curses.getch() == ord("a")
    pty.type("c")
    assert [curses.getch() for _ in range(3)] == [ord("b"), KEY_RESIZE, ord("c")]


def test_a_resize_comes_before_the_keys_after_it(pty):
    code = """
import os, termctl.curses as c
c.newterm(None, 0, 0); print("ready", flush=True); os.read(3, 1); print([c.getch(), c.getch()])"""
    reading, writing = os.pipe()
    program = pty.start(sys.executable, "-c", code.replace("(3,", f"({reading},"), pass_fds=[reading])
    program.wait_for_lines(1)
    pty.until(lambda: process_state(program.pid) == "S")
    switches = proc_status(program.pid, "voluntary_ctxt_switches")
    pty.resize(30, 100)
    pty.until(lambda: proc_status(program.pid, "voluntary_ctxt_switches") > switches)
    pty.until(lambda: process_state(program.pid) == "S")
    pty.type("a")
    os.write(writing, b"!")
    assert program.wait_for_lines(2)[1] == str([KEY_RESIZE, ord("a")])
    os.close(reading)
    os.close(writing)


def test_every_window_follows_the_terminal_and_erased_text_stays_away(pty, window):
    status = curses.newwin(1, 0, 0, 0)
    curses.mvaddstr(20, 70, "old")
    for size in ((10, 40), (24, 80)):
        resize(pty, *size)
        assert (curses.getch(), curses.getmaxyx(status)) == (KEY_RESIZE, (1, size[1]))
        if size == (10, 40):
            curses.erase()
    assert curses.mvinstr(20, 0).strip() == ""


def test_half_a_character(pty, window):
    curses.nodelay(window, True)
    pty.type(b"\xe4\xb8")
    pty.until(state.screen.device.has_input)
    assert curses.get_wch() == (ERR, 0)
    curses.nodelay(window, False)
    pty.type_after(0.7, b"\xad")
    assert curses.get_wch() == (OK, ord("中"))


@pytest.mark.parametrize("call", [curses.endwin, lambda: curses.napms(0), curses.flushinp])
def test_a_postponed_update_is_finished(pty, window, call):
    type_and_wait(pty, "k")
    curses.addstr("shown")
    curses.refresh()
    call()
    pty.expect("shown")


def test_text_written_through_the_parent_shows_in_a_derived_window(pty, window):
    inner = curses.derwin(curses.derwin(window, 5, 20, 1, 1), 2, 10, 1, 1)
    curses.wrefresh(inner)
    curses.mvaddstr(2, 2, "text")
    curses.wrefresh(inner)
    assert pty.screen()[2] == "  text"


def test_clrtoeol_after_a_wrap_onto_the_last_row(window):
    small = curses.newwin(2, 4, 0, 0)
    curses.mvwaddstr(small, 1, 0, "old")
    curses.mvwaddstr(small, 0, 0, "full")
    assert (curses.wclrtoeol(small), curses.mvwinstr(small, 1, 0)) == (ERR, "old ")


def test_unctrl_ignores_a_colour_pair():
    pairs = [ord("a") | pair << 8 for pair in (2, 7, 255)] + [ord("a") | 1 << 8 | curses.A_BOLD]
    assert [*map(curses.unctrl, pairs)] == ["a"] * 4
    assert [*map(curses.unctrl, (curses.KEY_UP, curses.KEY_F1, curses.KEY_RESIZE))] == [None] * 3


def test_the_mouse_and_the_cursor_go_back_with_the_terminal(pty, window):
    curses.mousemask(curses.ALL_MOUSE_EVENTS)
    assert (curses.curs_set(0), curses.curs_set(0)) == (1, 0)
    curses.endwin()
    pty.assert_restored()
    assert (pty.output.count(MOUSE_OFF), pty.emulated().cursor.hidden) == (1, False)
    curses.refresh()
    assert (pty.emulated().cursor.hidden, pty.output.count(MOUSE_ON)) == (True, 2)


def test_a_key_that_ends_a_gesture_is_kept_and_an_unwanted_event_is_not_a_key(pty, window):
    curses.keypad(window, True)
    curses.mousemask(curses.BUTTON1_CLICKED)
    curses.timeout(50)
    pty.type("\x1b[<64;1;1Ma\x1b[<0;5;7M\x1b[<0;5;7m\x1bOA\x1b[<0;\x1bOB")
    assert [curses.getch(), curses.getch()] == [ord("a"), curses.KEY_MOUSE]
    assert curses.getmouse() == (OK, curses.MEVENT(id=0, x=4, y=6, z=0, bstate=curses.BUTTON1_CLICKED))
    assert [curses.getch() for _ in range(3)] == [curses.KEY_UP, curses.KEY_DOWN, ERR]


def test_tparm_putp_and_flash(pty, window):
    assert curses.tparm(curses.tigetstr("cup"), 4, 9) == b"\x1b[5;10H"
    assert curses.tparm(curses.tigetstr("Cs"), "red") == b"\x1b]12;red\x07"
    code = r"import termctl.curses as c; print('a', end=''); c.putp(b'\x1b[K$<3>')"
    assert subprocess.check_output([sys.executable, "-c", code]) == b"a\x1b[K"
    assert (curses.flash(), curses.killwchar(), curses.KEY_F12) == (OK, (OK, 0x15), 276)
    pty.expect(b"\x1b[?5h\x1b[?5l")


def test_a_method_of_the_standard_librarys_windows_says_what_to_call(pty, window):
    with pytest.raises(AttributeError, match=r"curses\.keypad\(win, flag\)"):
        window.keypad(True)
    listing = "import _curses; print(*[name for name in dir(_curses.window) if name[0] != '_'])"
    for name in subprocess.check_output([sys.executable, "-c", listing], text=True).split():
        with pytest.raises(AttributeError) as caught:
            getattr(window, name)
        assert all(hasattr(curses, call) for call in re.findall(r"curses\.(\w+)\(", str(caught.value)))


def test_a_slow_click_is_a_click_when_nothing_else_is_asked_for(pty, window):
    curses.keypad(window, True)
    curses.mousemask(curses.BUTTON1_CLICKED)
    curses.mouseinterval(1)
    curses.timeout(30)
    type_and_wait(pty, "\x1b[<0;5;7M")
    assert curses.getch() == ERR
    type_and_wait(pty, "\x1b[<0;5;7m")
    assert (curses.getch(), curses.getmouse()[1].bstate) == (curses.KEY_MOUSE, curses.BUTTON1_CLICKED)


def test_the_mouse_leaving_is_no_move(pty, window):
    assert curses.ungetmouse((0, 1, 1, 0, 4)) == ERR
    curses.keypad(window, True)
    curses.mousemask(curses.ALL_MOUSE_EVENTS | curses.REPORT_MOUSE_POSITION)
    pty.type("\x1b[<288;1;1Mk")
    assert (curses.getch(), lines("decode", "--format=name", r"\e[<288;1;1M")) == (ord("k"), ["mouse_leave"])


def test_a_byte_that_is_no_text_is_kept_in_a_line_of_bytes(pty, window):
    pty.type(b"a\xffb\r")
    assert curses.getstr() == (OK, os.fsdecode(b"a\xffb"))


def test_erasing_writes_only_what_it_erases(pty, window, monkeypatch):
    written = []
    add = curses.Window.add
    monkeypatch.setattr(curses.Window, "add", lambda self, text: written.append(text) or add(self, text))
    pty.type("a" * 300 + "\x7f" * 300 + "\r")
    assert (curses.getstr(), len("".join(written))) == ((OK, ""), 600)


def test_lines_changes_with_key_resize(pty, window):
    resize(pty, 30, 100)
    assert (curses.LINES, curses.getch(), curses.LINES) == (24, KEY_RESIZE, 30)


def test_a_place_in_a_pad_goes_by_the_part_that_is_shown(window):
    pad = curses.newpad(50, 50)
    curses.prefresh(pad, 20, 30, 2, 3, 10, 10)
    assert (curses.wmouse_trafo(pad, 2, 4, False), curses.wmouse_trafo(pad, 20, 31, True)) == (
        (True, 20, 31),
        (True, 2, 4),
    )


def test_each_public_name_is_documented_and_known_to_type_checkers():
    source = Path(curses.__file__).read_text()
    values = {name: getattr(curses, name) for name in curses.__all__}
    assert [name for name, value in values.items() if callable(value) and not value.__doc__] == []
    declared = set(re.findall(r"(\w+) =(?= )", source.partition("if TYPE_CHECKING")[2].partition("def ")[0]))
    assert declared - {"LINES", "COLS", "ESCDELAY"} == {name for name in values if f'"{name}"' not in source}
