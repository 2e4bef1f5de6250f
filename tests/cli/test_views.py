"""What people see: the table's columns, the styles, and the hints after a slip."""

import re
import subprocess

import pytest

from termctl.cli.parsing.catalog import COMMAND_MODULES
from tests.support.pty import ATTRIBUTES
from tests.support.tools import ROOT, assert_one_line, lines, termctl

KEYS = {
    "a": "a",
    "\x7f": "backspace",
    "\x1b[1;5C": "ctrl+right",
    "\x1b[105;5u": "ctrl+i",
    "\x1b[27;6;127~": "ctrl+shift+backspace",
    "\x1b[57442;1:3u": "left_control:release",
    "\x1b[1094::119;5u": "ctrl+w",
    "\x1b[6;8:3~": "ctrl+alt+shift+pagedown:release",
    "\x1b[1094:1062:119;130;1062u": "Ц",
}


@pytest.mark.parametrize("live", [True, False])
def test_names_and_bytes_are_whole_and_in_their_columns(pty, live):
    pty.resize(60, 80)
    if live:
        program = pty.start_reader("watch-keys", "--count", str(len(KEYS)), on_screen=True)
        pty.type("".join(KEYS))
    else:
        program = pty.start("termctl", "decode", *KEYS, on_screen=True)
    assert program.wait() == 0
    screen = pty.screen()
    top = next(index for index, line in enumerate(screen) if line.startswith("KEY "))
    heading, rows = screen[top], screen[top + 1 :]

    def column(title):
        start = heading.index(title)
        return [re.match(r"\S*", row[start:])[0] for row in rows if row[start - 1 : start] in ("", " ")]

    assert "…" not in "".join(rows)
    assert [row.split()[0] for row in rows if row[:1].strip()] == list(KEYS.values())
    assert "".join(column("UNCTRL")) == "".join(KEYS).replace("\x1b", "^[").replace("\x7f", "^?")
    assert "".join(column("HEX")) == "".join(KEYS).encode().hex()
    assert [*filter(None, column("KEYNAME"))] == ["a", "KEY_BACKSPACE", "kRIT5", *["(unknown)"] * 6]
    assert [row.split()[0] for row in rows[:8]] == list(KEYS.values())[:8]  # up to 14 bytes: one line each


@pytest.mark.parametrize("command", ["watch-keys --count 3", "status", "doctor", "keys"])
def test_no_colour_that_fades_on_white_or_on_black(pty, command):
    pty.answers = ATTRIBUTES
    pty.stty("-icanon", "-echo")
    pty.type(b"\t\xff\x1b[I")
    pty.start("termctl", *command.split(), on_screen=True).wait()
    used = {code for codes in re.findall(rb"\x1b\[([\d;]+)m", pty.output) for code in codes.split(b";")}
    assert used
    assert used <= {b"0", b"1", b"2", b"4", b"31", b"35"}


@pytest.mark.parametrize(
    ("word", "meant"), [("sane", "reset"), ("noecho", "echo off"), ("NoRaw", "raw off"), ("stauts", "status")]
)
def test_a_word_that_is_no_command(word, meant):
    result = termctl(word)
    assert result.returncode == 2
    assert_one_line(result.stderr, f"`termctl {meant}`")


@pytest.mark.parametrize("command", [[], ["read-key"]])
def test_help_as_a_command(command):
    assert lines("help", *command) == lines(*command, "--help")


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (["ctrl+right"], "ctrl+right"),
        (["1b5b41"], "up"),
        (["1b", "5b", "41"], "up"),
        (["ESC [ A"], "up"),
        (["ESC", "O", "P"], "f1"),
        (["CSI 1;5C"], "ctrl+right"),
        (["e[3~"], "delete"),
    ],
)
def test_the_hint_after_a_slip_in_decode_does_what_was_meant(arguments, name):
    result = termctl("decode", "--format=hex", *arguments)
    assert (result.returncode, bytes.fromhex(result.stdout.decode())) == (0, "".join(arguments).encode())
    assert_one_line(result.stderr)
    hint = result.stderr.decode().partition("mean: ")[2]
    assert subprocess.check_output(["sh", "-c", hint], text=True).split()[0] == name


@pytest.mark.parametrize("argument", ["a", "hello", "face", "2024", "^C", r"\e[A", "<Esc>", "é"])
def test_no_hint_where_there_was_no_slip(argument):
    assert termctl("decode", argument).stderr == b""


def test_one_event_is_singular(pty):
    program = pty.run("watch-keys", "--format=table", "--count=1", "--timeout=0")
    assert "or 1 event." in program.stdout


def test_the_help_and_the_man_page_group_the_commands():
    groups = {}
    for line in lines("--help"):
        if line.endswith(":") and not line.startswith(" "):
            names = groups[line[:-1]] = []
        elif groups and line:
            names.append(line.split()[0])
    titles = ["Inspect", "Read", "Modes", "State", "Help"]
    assert [name for title in titles for name in groups[title]] == list(COMMAND_MODULES)  # a line each
    page = (ROOT / "man/termctl.1").read_text()
    assert re.findall(r'\.SH "COMMANDS: (\w+)', page) == [title.upper() for title in titles]
