import io

import pytest

from termctl import curses

# Written by the first release. It must open whole in every later one.
DUMP = (
    b"\x88\x88\x88\x88"
    + rb"""ncurses 6.4.20221231
_cury=1
_curx=2
_maxy=1
_maxx=4
_begy=2
_begx=3
_attrs=\{REVERSE}
flag=_leaveok
flag=_idcok
flag=_use_keypad
_delay=50
_regbottom=1
_bkgrnd=\s
_color=300
rows:
1:\{BOLD|C3}\351\u4e2de\+\u0301\175
2:\{NORMAL|REVERSE|C300}\\\s\{NORMAL|C0}\s\s\s
"""
)


def dumped(window):
    file = io.BytesIO()
    assert curses.putwin(window, file) == curses.OK
    return file.getvalue()


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_a_stored_dump_opens_whole(window, newline):
    loaded = curses.getwin(io.BytesIO(DUMP.replace(b"\n", newline)))
    assert dumped(loaded) == DUMP
    assert (curses.getyx(loaded), curses.getbegyx(loaded), curses.wgetdelay(loaded)) == ((1, 2), (2, 3), 50)
    assert curses.mvwinch(loaded, 0, 0) == 0xE9 | curses.A_BOLD | 3 << 8
    assert curses.winstr(loaded) == "é中e\u0301}"


def test_several_dumps_in_one_file(window, tmp_path):
    curses.addstr("a中b")
    windows = [curses.derwin(window, 1, 2, 0, 2), curses.newpad(1, 1)]
    with open(tmp_path / "dumps", "wb") as file:
        assert [curses.putwin(one, file) for one in windows] == [curses.OK] * 2
        file.write(b"more")
    with open(tmp_path / "dumps", "rb") as file:
        part, pad = curses.getwin(file), curses.getwin(file)
        assert file.read() == b"more"
    assert (curses.winstr(part), curses.is_pad(pad)) == (" b", True)


def test_a_dump_cut_anywhere_gives_none(window):
    assert [size for size in range(len(DUMP)) if curses.getwin(io.BytesIO(DUMP[:size]))] == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"\x88\x88\x88\x88", b"PK\x03\x04"),
        (b"_maxy=1", b"_maxy=999999999"),
        (b"_maxy=1\n_maxx=4", b"_maxy=30000\n_maxx=30000"),
        (b"_maxx=4", b"_maxx=-4"),
        (b"_cury=1", b"_cury=2"),
        (b"_delay=50", b"_delay=" + b"9" * 400),
        (b"2:", b"3:"),
        (b"\\351", b"\\Uffffffff"),
        (b"\\351", b"\\q"),
    ],
)
def test_a_foreign_or_absurd_dump_gives_none(window, old, new):
    assert curses.getwin(io.BytesIO(DUMP.replace(old, new))) is None


def test_an_endless_file_gives_none(window):
    with open("/dev/zero", "rb") as zeros:
        assert curses.getwin(zeros) is None


def test_a_control_byte_in_a_dump_never_reaches_the_terminal(pty, window):
    curses.wrefresh(curses.getwin(io.BytesIO(DUMP.replace(b"\\351", b"\\007"))))
    assert pty.screen()[2].startswith("   ?中")


def test_a_failed_write_is_err(window):
    with open("/dev/full", "wb", buffering=0) as full:
        assert (curses.putwin(window, full), curses.putwin(None, full)) == (curses.ERR, curses.ERR)
