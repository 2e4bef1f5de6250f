"""status, save, restore, reset, flush and typeahead-test."""

import json
import re
import select

import pytest

from tests.support.pty import RMKX
from tests.support.tools import assert_one_line, termctl

STATES = ["raw -echo", "9600 erase ^H intr undef", "-icanon min 3 time 9 tab3 -iutf8", "460800"]


@pytest.mark.parametrize("state", STATES)
def test_each_of_stty_and_termctl_takes_the_others_word(pty, state):
    start = pty.stty("-g").strip()
    pty.stty(*state.split())
    word, settings = pty.stty("-g"), pty.settings()
    assert pty.run("save").stdout == word
    assert pty.run("restore", start).status == 0
    assert pty.settings() == pty.initial
    assert pty.run("restore", word.strip()).status == 0
    assert (pty.stty("-g"), pty.settings()) == (word, settings)


@pytest.mark.parametrize("stored", [" {} ", "{}\n", "{}\r\n", "\ufeff{}", "upper", "spaced"])
def test_restore_takes_the_word_as_people_store_it(pty, stored):
    word = pty.stty("-g").strip()
    pty.stty("raw")
    word = {"upper": word.upper(), "spaced": word.replace(":", " : ")}.get(stored) or stored.format(word)
    assert pty.run("restore", word).status == 0
    assert pty.settings() == pty.initial


def test_the_word_of_the_first_release_still_restores(pty):
    word = "4500:5:bf:8a31:3:1c:7f:15:4:0:1:0:11:13:1a:0:12:f:17:16:0:0:0:0:0:0:0:0:0:0:0:0:0:0:0:0"
    assert pty.run("restore", word).status == 0
    assert {"-icanon", "-echo", "iutf8"} <= set(pty.stty("-a").split())


@pytest.mark.parametrize(
    "damage",
    [
        lambda word: "",
        lambda word: word[:-2],
        lambda word: word + ":0",
        lambda word: word.replace(":5:", ":0x5:"),
        lambda word: word.replace(":5:", ":-5:"),
        lambda word: word.replace(":5:", "::"),
        lambda word: word.replace(":7f:", ":100:"),
        lambda word: "fffffffff" + word,
        lambda word: word * 100,
    ],
)
def test_a_malformed_word_touches_nothing(pty, damage):
    word = pty.stty("-g").strip().replace("8a3b", "8a31")
    program = pty.run("restore", damage(word))
    assert program.status == 2
    assert_one_line(program.stderr, "not a saved state")
    pty.assert_restored()


def test_a_change_that_the_driver_takes_in_part(pty):
    with_parity = re.sub(":[0-9a-f]*bf:8a3b:", ":1af:8a33:", pty.stty("-g"))  # a pty has none
    program = pty.run("restore", with_parity)
    assert program.status == 1
    assert_one_line(program.stderr, "only part", "cs8", "parenb")
    assert "-echo" in pty.stty("-a").split()


@pytest.mark.parametrize(
    ("state", "true"),
    [
        ("icanon", "cooked echo nl meta qiflush"),
        ("raw -echo noflsh", "raw meta"),
        ("-icanon istrip", "cbreak echo nl qiflush"),
        ("-icanon min 0 time 3", "halfdelay echo nl meta qiflush"),
    ],
)
def test_status(pty, state, true):
    pty.stty(*state.split())
    for mode in "raw cbreak cooked halfdelay echo nl meta qiflush".split():
        program = pty.run("status", "--is", mode)
        assert (program.status, program.stdout) == (mode not in true.split(), "")
    report = json.loads(pty.run("status", "--format", "json").stdout)
    assert (report["mode"], report["rows"], report["columns"], report["tty"]) == (
        true.split()[0],
        24,
        80,
        pty.path,
    )
    assert (report["characters"]["erase"], report["characters"]["eol"]) == ("^?", None)
    assert {true.split()[0], "80x24", "intr=^C"} <= set(pty.run("status").stdout.split())
    assert pty.output == b""


def test_reset_from_another_window(pty):
    pty.stty("sane", "ixon", "iutf8")
    sane = pty.settings()
    pty.stty("raw", "-echo", "intr", "undef", "erase", "x", "olcuc", "istrip")
    pty.start("sleep", "100")
    assert termctl("--tty", pty.path, "reset").returncode == 0
    assert pty.settings() == sane
    for sequence in (
        RMKX,
        b"[?1000l",
        b"[?1003l",
        b"[?1006l",
        b"[?2004l",
        b"[?1004l",
        b"[<99u",
        b"[>4m",
        b"[?25h",
    ):
        pty.expect(sequence)
    assert b"J" not in pty.output
    assert b"\x1b[c" not in pty.output
    assert b"\x1bc" not in pty.output


def test_reset_in_tmux(tmux):
    tmux.enter(r"printf '\e[?1h\e[?1003h\e[?25l'; read -r; termctl reset")
    tmux.until(lambda: tmux.show("mouse_any_flag") == "1")
    tmux.keys("Enter")
    tmux.until(
        lambda: [*map(tmux.show, ("mouse_any_flag", "keypad_cursor_flag", "cursor_flag"))] == ["0", "0", "1"]
    )
    assert "printf" in tmux.screen()


WRECK = r"\e[?1049h\e[?7l\e[5;20r\e[?6h\e[4h\e[3g\e[7m\e(0\e]0;never ended"


def test_reset_repairs_the_screen_and_leaves_the_cursor(tmux):
    tmux.enter(rf"seq 3; printf '{WRECK}'; stty rows 0; termctl reset; printf 'a\tb %080d\n' 7; stty size")
    tmux.expect("50 80")
    lines = tmux("capture-pane", "-pe").splitlines()
    assert lines[lines.index("3") + 1 :][:3] in (
        [first + "0" * 70, "0" * 9 + "7", "50 80"] for first in ("a       b ", "a\tb ")
    )
    flags = "alternate_on origin_flag insert_flag scroll_region_upper".split()
    assert [*map(tmux.show, flags)] == ["0"] * 4
    # An old position is saved now, and a second reset must not jump to it.
    tmux.enter("echo before; termctl reset; echo after; termctl doctor")
    tmux.expect("No fault")
    assert "\nbefore\nafter\n" in tmux.screen()


def test_reset_keeps_a_backspace_of_ctrl_h_and_typeahead(pty):
    pty.stty("erase", "^H", "-iutf8", "extproc")
    pty.type("ls\n")
    pty.until(lambda: select.select([pty.slave], [], [], 0)[0])
    assert pty.run("reset").status == 0
    assert {"^H;", "iutf8", "-extproc"} <= set(pty.stty("-a").split())
    assert pty.unread() == b"ls\n"


@pytest.mark.parametrize("typed", ["a line\r", "unfinished"])
def test_check_and_flush(pty, typed):
    assert pty.run("typeahead-test", "--check").status == 1
    pty.type_ahead(typed)
    assert pty.run("typeahead-test", "--check").status == 0
    assert pty.unread() == typed.replace("\r", "\n").encode()
    pty.type_ahead(typed)
    assert pty.run("flush").status == 0
    assert pty.run("typeahead-test", "--check").status == 1
    pty.assert_restored()


@pytest.mark.parametrize(
    ("arguments", "postpones", "keys"),
    [
        ([], True, ["a", "up"]),
        (["--fd", "-1"], False, ["a", "up"]),
        (["--fd", "1"], False, ["a", "up"]),
        (["--flush"], True, []),
    ],
)
def test_typeahead_test(pty, arguments, postpones, keys):
    pty.type_ahead("a\x1b[A")
    report = json.loads(pty.run("typeahead-test", "--seconds", "0.3", "--format", "json", *arguments).stdout)
    assert (report["postponed"] > 0, report["keys"], report["flushed"]) == (postpones, keys, not keys)
    assert pty.unread() == b""
    pty.assert_restored()


def test_typeahead_test_keeps_the_scrollback(tmux):
    tmux.enter("seq 1001 1070; termctl typeahead-test --seconds 1")
    tmux.expect("typed ahead")
    lines = tmux.screen().splitlines()
    assert lines[1:71] == [str(number) for number in range(1001, 1071)]
    assert [line.split()[1] for line in lines[71:74]] == ["done", "postponed", "ahead"]
    assert lines[72].split()[2] == "0"


def test_typeahead_test_refuses_a_closed_descriptor(pty):
    program = pty.run("typeahead-test", "--fd", "77")
    assert program.status == 2
    assert_one_line(program.stderr, "77")
