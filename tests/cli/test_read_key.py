import os
import random
import subprocess
import time

import pytest

from tests.support.pty import ATTRIBUTES, SMKX
from tests.support.tools import json_lines, require

KEYS = {
    "\x1b[A": "up",
    "\x1bOB": "down",
    "\x1b[1;5C": "ctrl+right",
    "\x1b[3~": "delete",
    "\x1bx": "alt+x",
    "é": "é",
    "中": "中",
    "\r": "enter",
    "a": "a",
    " ": "space",
}
LOOP = 'n=0; while [ $n -lt {} ]; do echo "$(termctl read-key)"; n=$((n + 1)); done'


def check_loop(pty, count, start):
    """A third is typed ahead; the rest comes in bursts, at any moment of a call or between two."""
    generator = random.Random(count)
    keys = generator.choices(list(KEYS), k=count)
    typed = count // 3
    pty.type_ahead("".join(keys[:typed]))
    program = start(LOOP.format(count))
    while typed < count:
        program.wait_for_lines(typed - generator.randrange(3))
        for _ in range(generator.randrange(20)):
            pty.pump(0.001)
        burst = generator.randint(1, 6)
        pty.type("".join(keys[typed : typed + burst]))
        typed += burst
    assert program.wait() == 0
    assert program.stdout.splitlines() == [KEYS[key] for key in keys]
    pty.assert_restored()


@pytest.mark.parametrize(("shell", "count"), [("bash", 1000), ("dash", 40), ("zsh", 40)])
def test_a_loop_loses_no_key(pty, shell, count):
    require(shell)
    check_loop(pty, count, lambda script: pty.start(shell, "-c", script))


def test_in_a_script_piped_into_bash(pty):
    check_loop(
        pty, 40, lambda script: pty.start("sh", "-c", 'printf "%s\\n" "$0" "exit 0" "exit 9" | bash', script)
    )


def test_the_rest_of_the_line_is_for_the_shells_read(pty):
    pty.type_ahead("\x1b[Arest of it\r")
    program = pty.start("bash", "-c", 'termctl read-key; read -r line; echo "$line"')
    assert (program.wait(), program.stdout) == (0, "up\nrest of it\n")
    assert os.get_blocking(pty.slave)


@pytest.mark.parametrize(
    ("arguments", "typed", "printed", "left"),
    [
        ("", b"\xc3\x1b[Ax", "invalid\nup\n", b"x"),
        ("", b"\x1b\x1bab", "alt+escape\na\n", b"b"),
        ("", b"\x1b", "escape\n", b""),
        ("--no-nl", b"\r\n", "enter\n", b"\n"),
        ("--no-nl", b"\n", "enter\n", b""),
        ("--raw", b"\n", "ctrl+j\n", b""),
        ("--raw", b"\x03", "ctrl+c\n", b""),
        ("--accept y,n,Esc", b"q\x1bOAny", "n\n", b"y"),
        ("--format keyname", b"\x1bOA", "KEY_UP\n", b""),
        ("--no-meta", b"\xe1", "a\n", b""),
        ("--notimeout --timeout 1", b"\x1b", "escape\n", b""),
        ("--bind tmux", b"\x1b[1;5C", "ctrl+right\nbind-key -n C-Right next-window\n", b""),
    ],
)
def test_one_key(pty, arguments, typed, printed, left):
    program = pty.start_reader("read-key", *arguments.split())
    pty.type(typed)
    assert (program.wait(), program.stdout, pty.unread()) == (0, printed, left)
    pty.assert_restored()


@pytest.mark.parametrize("timeout", ["0", "0.05"])
def test_the_time_runs_out(pty, timeout):
    pty.type_ahead("x")
    program = pty.run("read-key", "--timeout", timeout, "--accept", "y")
    assert (program.status, program.stdout, program.stderr) == (1, "", "")
    pty.assert_restored()


def test_the_prompt_goes_to_the_terminal_as_text(pty):
    program = pty.start_reader("read-key", "--prompt", "[b]Go\x1b[2J?\n> ", ready=b"> ")
    pty.resize(10, 50)  # not a key
    pty.type("y")
    assert (program.wait(), program.stdout) == (0, "y\n")
    assert pty.screen()[:2] == ["[b]Go^[[2J?", ">"]


def test_releases_and_modifiers_are_not_the_key(pty):
    pty.answers = ATTRIBUTES
    program = pty.start_reader("read-key", "--protocol", "kitty-all", ready=b"\x1b[>31u")
    pty.type("\x1b[13;1:3u\x1b[57442;5u\x1b[105;5u\x1b[105;5:3u")
    assert (program.wait(), program.stdout, pty.unread()) == (0, "ctrl+i\n", b"")


def test_typeahead_stays_even_when_reports_are_asked_for(pty):
    pty.type_ahead("abc")
    assert pty.run("read-key", "--protocol", "auto", "--mouse").stdout == "a\n"
    assert pty.unread() == b"bc"


@pytest.mark.parametrize("how", ["--tty", "read-only", "/dev/tty", "closed streams"])
def test_however_the_terminal_is_reached(pty, how):
    with open(pty.path, "rb", opener=lambda path, flags: os.open(path, flags | os.O_NOCTTY)) as read_only:
        program = {
            "--tty": lambda: pty.start(
                "termctl", "--tty", pty.path, "read-key", stdin=subprocess.DEVNULL, controlling=False
            ),
            "read-only": lambda: pty.start("termctl", "read-key", stdin=read_only, controlling=False),
            "/dev/tty": lambda: pty.start("sh", "-c", "termctl read-key </dev/tty"),
            "closed streams": lambda: pty.start("sh", "-c", "termctl read-key <&- 2>&-"),
        }[how]()
    pty.expect(SMKX)
    pty.type("k")
    assert (program.wait(), program.stdout) == (0, "k\n")
    pty.assert_restored()


@pytest.mark.parametrize(("before", "name"), [(b"\x1b", "escape"), (b"\xc3", "invalid"), (b"\x1b[", "alt+[")])
def test_a_slow_paste_that_ends_the_key_is_taken_whole(pty, before, name):
    program = pty.start_reader("read-key", "--format=json")
    pty.type(before + b"\x1b[200~")
    for piece in [*"xxxxx", "\x1b[201~"]:
        time.sleep(0.4)  # the pause is part of the input
        pty.type(piece)
    program.wait()
    key, paste = json_lines(program.stdout)
    assert (key["name"], paste["text"], pty.unread()) == (name, "xxxxx", b"")
