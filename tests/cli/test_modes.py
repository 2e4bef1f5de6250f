"""raw, cbreak, halfdelay, echo and keypad in their three forms, judged by the real stty."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.pty import ATTRIBUTES, RMKX, SMKX
from tests.support.tools import assert_one_line, children, process_state, require, require_linux

RAW = "-icanon -isig -ixon -iexten -brkint -parmrk -icrnl -inlcr -igncr -istrip min=1 time=0"
# stty's words for the start, the command, and what must hold.
TABLE = [
    ("min 4 time 2", "cbreak on", "-icanon isig ixon icrnl echo min=1 time=0"),
    ("-ixon", "cbreak on", "-icanon -ixon"),
    ("-icanon -isig -ixon", "cbreak on", "-icanon isig ixon"),
    ("-icanon", "cbreak off", "icanon"),
    ("brkint parmrk inlcr igncr istrip", "raw on", RAW + " echo"),
    ("-icanon -isig -ixon -iexten -icrnl", "raw off", "icanon isig ixon iexten icrnl"),
    ("echo", "halfdelay 5 on", "-icanon isig min=0 time=5"),
    ("-icanon min 0 time 5", "halfdelay off", "icanon min=1 time=0"),
    ("-echo", "echo on", "echo icanon"),
    ("echo", "echo off", "-echo icanon"),
    ("istrip -icrnl noflsh", "echo on --meta --nl --qiflush", "cs8 -istrip icrnl -noflsh"),
    ("echo", "cbreak on --no-echo --no-meta --no-nl --no-intrflush", "-icanon -echo istrip -icrnl noflsh"),
    ("echo", "raw on --nl", "-isig icrnl"),
    ("-icanon -isig -ixon -iexten -icrnl", "cooked on", "icanon isig ixon iexten icrnl"),
    ("-icanon -ixon min 0 time 5", "cooked on", "icanon -ixon min=1 time=0"),
    ("icanon", "cooked off", "-icanon isig"),
    ("ixon", "cbreak on --no-flow-control --no-signals", "-icanon -ixon -isig icrnl"),
    ("ixon", "raw on --signals --flow-control", "-icanon ixon isig -icrnl"),
    ("echo", "echo on --char intr=ctrl+g --char susp=off --char=erase=^H", "intr=^G susp=<undef> erase=^H"),
]


def words(report):
    return set(report.replace(" = ", "=").replace(";", " ").split())


@pytest.mark.parametrize(("start", "command", "expected"), TABLE)
def test_switching_and_running_a_program(pty, start, command, expected):
    pty.stty(*start.split())
    before = pty.settings()
    expected = {*expected.split(), "opost", "onlcr"}

    under = pty.run(*command.split(), "--", "stty", "-a")
    assert expected <= words(under.stdout)
    assert pty.settings() == before

    switched = pty.run(*command.split())
    assert (switched.status, switched.stdout, switched.stderr) == (0, "", "")
    assert expected <= words(pty.stty("-a"))


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("raw", RAW),
        ("cbreak", "-icanon isig -echo"),
        ("echo", "-icanon echo"),
        ("keypad --char quit=off", "-icanon -echo quit=<undef>"),
        ("halfdelay 7", "min=0 time=7"),
    ],
)
def test_trying_a_mode(pty, command, expected):
    program = pty.start_reader(*command.split(), "--until", "up", "--format", "name")
    assert set(expected.split()) <= words(pty.stty("-a"))
    pty.type("\x1bOA")
    assert program.wait() == 0
    assert program.stdout.endswith("up\n")
    assert (b"^[OA" in pty.output) == (command == "echo")
    pty.assert_restored()


@pytest.mark.parametrize(
    ("command", "status", "shown"), [("raw", 0, "ctrl+c\n"), ("cbreak", -signal.SIGINT, "")]
)
def test_ctrl_c(pty, command, status, shown):
    program = pty.start_reader(command, "--count", "1", "--format", "name")
    pty.type("\x03")
    assert (program.wait(), program.stdout) == (status, shown)
    pty.assert_restored()


def test_halfdelay_shows_its_timeouts_and_they_are_not_keys(pty):
    program = pty.run("halfdelay", "1", "--timeout", "0.5", "--format", "name")
    assert (program.status, set(program.stdout.split())) == (1, {"timeout"})


@pytest.mark.parametrize(
    ("command", "sent"),
    [
        ("keypad on", SMKX),
        ("keypad off", RMKX),
        ("keypad -- true", SMKX + RMKX),
        ("echo on --meta", b"\x1b[?1034h"),
        ("echo --meta -- true", b"\x1b[?1034h\x1b[?1034l"),
        ("keypad on --term vt52", b"\x1b="),
        ("keypad on --term dumb", b""),
        ("cbreak -- true", b""),
    ],
)
def test_control_sequences_go_to_the_terminal_alone(pty, command, sent):
    assert pty.run(*command.split()).stdout == ""
    assert pty.output == sent


def test_no_change_discards_typeahead(pty):
    pty.type_ahead("one\rtwo")
    for command in ("raw on", "cbreak on", "raw off", "echo off", "halfdelay 1 -- true", "keypad on"):
        pty.run(*command.split())
    assert pty.unread() == b"one\ntwo"


def test_the_program_keeps_the_standard_streams_and_its_status(pty):
    program = pty.start(
        "termctl",
        "raw",
        "--",
        "sh",
        "-c",
        "cat; echo err >&2; stty erase x -opost </dev/tty; exit 7",
        stdin=subprocess.PIPE,
    )
    program.process.stdin.write(b"piped")
    program.process.stdin.close()
    assert (program.wait(), program.stdout, program.stderr) == (7, "piped", "err\n")
    pty.assert_restored()


def test_the_program_starts_as_a_shell_would_start_it(pty):
    require_linux()
    probe = [
        "sh",
        "-c",
        "env | grep -c LC_CTYPE; ls /proc/self/fd; yes | head -n 1; echo '$x' \"$0\"",
        "--a;b",
    ]
    direct = pty.start(*probe, env={"LANG": "C"})
    direct.wait()
    under = pty.run("raw", "--", *probe, env={"LANG": "C"})
    assert (under.stdout, under.stderr) == (direct.stdout, "")


def test_a_program_that_dies_of_a_signal(pty):
    assert pty.run("raw", "--", "sh", "-c", "kill -9 $$").status == -signal.SIGKILL
    pty.assert_restored()


COUNTER = """
import signal
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM])
print("ready", flush=True)
while (info := signal.sigwaitinfo([signal.SIGINT, signal.SIGTERM])).si_signo == signal.SIGINT:
    print("typed" if info.si_pid == 0 else "sent", flush=True)
"""


def test_each_signal_reaches_the_program_once(pty):
    require_linux()
    program = pty.start("termctl", "cbreak", "--", sys.executable, "-c", COUNTER)
    program.wait_for_lines(1)
    pty.type("\x03")
    program.wait_for_lines(2)
    pty.until(lambda: "ShdPnd:\t0000000000000000" in Path(f"/proc/{program.pid}/status").read_text())
    pty.until(lambda: process_state(program.pid) == "S")  # until its handler has run, two would count as one
    os.kill(program.pid, signal.SIGINT)
    program.wait_for_lines(3)
    os.kill(program.pid, signal.SIGTERM)
    assert (program.wait(), program.stdout) == (0, "ready\ntyped\nsent\n")
    pty.assert_restored()


EVERY_SIGNAL = """
import os, signal, sys
awaited = [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1]
signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
print("ready", flush=True)
os.system(sys.argv[1])
while (info := signal.sigwaitinfo(awaited)).si_signo != signal.SIGUSR1:
    print(signal.Signals(info.si_signo).name, "passed on" * (info.si_pid == os.getppid()), flush=True)
"""


@pytest.mark.parametrize("target", ["job", "termctl", "by name"])
def test_one_sigterm_reaches_the_program_once(pty, target):
    require_linux()
    program = pty.start("termctl", "cbreak", "--", sys.executable, "-c", EVERY_SIGNAL, "")
    program.wait_for_lines(1)
    copies = [pid for pid in children(program.pid) if b"cbreak" in Path(f"/proc/{pid}/cmdline").read_bytes()]
    if target == "job":
        # With termctl held back, the program takes its own signal before a second could be sent.
        os.kill(program.pid, signal.SIGSTOP)
        os.killpg(program.pid, signal.SIGTERM)
        program.wait_for_lines(2)
        os.kill(program.pid, signal.SIGCONT)
    else:
        for pid in [program.pid, *sorted(copies)] if target == "by name" else [program.pid]:
            os.kill(pid, signal.SIGTERM)
        program.wait_for_lines(2)
    pty.until(lambda: process_state(program.pid) == "S")
    os.kill(program.pid, signal.SIGUSR1)
    assert program.wait() == 0
    assert program.stdout.splitlines()[1:] == ["SIGTERM " if target == "job" else "SIGTERM passed on"]


def test_ctrl_c_under_a_key_protocol_reaches_the_program_once(pty):
    pty.answers = ATTRIBUTES
    reader = "env --default-signal termctl read-key --protocol kitty &"
    program = pty.start("termctl", "cbreak", "--", sys.executable, "-c", EVERY_SIGNAL, reader)
    pty.expect(b"\x1b[>5u")
    pty.type("\x1b[99;5u")
    program.wait_for_lines(2)
    pty.expect(b"\x1b[<u")
    os.kill(program.pid, signal.SIGUSR1)
    assert (program.wait(), program.stdout) == (0, "ready\nSIGINT \n")


def test_trying_cooked_mode(pty):
    program = pty.start_reader("cooked", "--count", "2", "--format", "name")
    pty.type("x\x7fa\r")
    assert (program.wait(), program.stdout) == (0, "a\nenter\n")
    pty.assert_restored()


def test_a_shell_with_job_control_runs_under_a_mode(pty):
    require("dash")
    program = pty.start("termctl", "echo", "off", "--", "dash", "-i", on_screen=True, env={"PS1": "inner> "})
    pty.expect("inner> ")
    pty.type("kill -9 $$\r")
    assert program.wait() == -signal.SIGKILL
    pty.assert_restored()


@pytest.mark.parametrize(
    ("command", "status", "word"),
    [
        ("halfdelay 0", 2, "1 to 255"),
        ("halfdelay 256 on", 2, "1 to 255"),
        ("halfdelay on", 2, "TENTHS"),
        ("halfdelay", 2, "TENTHS"),
        ("raw on --char intr=up", 2, "one byte"),
        ("raw on --char intr=ctrl+space", 2, "one byte"),
        ("raw on --char int=ctrl+g", 2, "intr, quit"),
        ("raw --", 2, "must follow"),
        ("raw cat", 2, "after --"),
        ("raw on --count 1", 2, "--count"),
        ("echo on --no-echo", 2, "contradicts"),
        ("raw --keypad -- no-such-program", 127, "not found"),
        ("raw --keypad -- /etc/passwd", 126, "executable"),
        ("--tty /dev/null raw on", 3, "not a terminal"),
        ("--tty /no/where raw on", 3, "cannot open"),
        ("watch-keys --timeout nan", 2, "--timeout"),
        ("watch-keys --until pagup", 2, "pageup"),
        ("wach-keys", 2, "watch-keys"),
    ],
)
def test_each_error_is_one_line_and_changes_nothing(pty, command, status, word):
    program = pty.run(*command.split())
    assert (program.status, program.stdout) == (status, "")
    assert_one_line(program.stderr, word)
    pty.assert_restored()


def test_a_nameless_variable_does_not_keep_the_program_from_starting(pty):
    assert pty.start("env", "=x", "termctl", "raw", "--", "true").wait() == 0
