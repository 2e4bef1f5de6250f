"""`trace --check`: its steps, and what makes it fail."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.pty import ATTRIBUTES
from tests.support.tools import DEADLINE, assert_one_line, process_state, termctl

QUIET = "stty -echo -icanon; trap 'stty echo icanon' EXIT; trap exit INT TERM"
ANIMATED = f'{QUIET}; stty min 0; until [ "$(head -c 1)" = q ]; do echo frame; sleep 0.02; done; stty min 1'


def check(steps, script, **environment):
    result = termctl(
        "trace", "--check", "--log", "/dev/null", *steps.split(), "--", "sh", "-c", script, **environment
    )
    return result.returncode, result.stderr.decode()


@pytest.mark.parametrize(
    ("steps", "script"),
    [
        (
            "--wait-for one --type ab --press enter --wait-for got-ab --wait-for two --signal term "
            "--expect-status 7",
            "stty -echo; trap 'stty echo; exit 7' TERM; echo one; read x; echo got-$x two;"
            " while :; do sleep 0.05; done",
        ),
        (
            "--wait-for ready",
            r"printf 'r\033[0me\033]0;title\007'; sleep 0.1; printf 'a\033[5;'; sleep 0.1; echo 9Hdy",
        ),
        ("--wait-for frame --press a --press q", ANIMATED),
        ("--wait-for up --signal HUP --expect-status 129", "echo up; exec sleep 99"),
        ("", "stty raw; stty sane ixon; exit 3"),
        (
            "--wait-for up --type é --wait-for [233u",
            r"""stty raw -echo; printf '\033[>9uup'; head -c 6 | tr -d '\033'
            printf '\033[<u'; stty -raw -istrip echo""",
        ),
    ],
)
def test_it_passes(steps, script):
    assert check(steps, script) == (0, "")


@pytest.mark.sweep
def test_a_program_that_ends_at_once_is_still_seen_to_start():
    with ThreadPoolExecutor(8) as pool:
        assert {*pool.map(check, [""] * 100, ["exit"] * 100)} == {(0, "")}


def test_escape_is_listed_before_what_it_causes():
    script = f"{QUIET}; echo ready; head -c 1 >/dev/null; stty echo; sleep 0.3"
    steps = "--check --wait-for ready --press escape".split()
    report = termctl("trace", *steps, "--", "sh", "-c", script, ESCDELAY="200").stderr.decode()
    assert report.index("escape") < report.index("echo on")


def test_a_space_may_be_drawn_by_moving_the_cursor():
    result = termctl("trace", "--check", "--wait-for", "3 results", "--", "printf", r"3\033[Cresults")
    assert result.returncode == 0


@pytest.mark.parametrize(
    ("steps", "script", "said"),
    [
        ("--press q", "echo 'No module named x' >&2", "ended before step 1 (--press q) was carried out"),
        ("--wait-for a --wait-for a", "echo a", "ended before step 2 (--wait-for 'a') was met"),
        ("--wait-for a --press enter --wait-for b", "echo ab; read x", "step 3 (--wait-for 'b')"),
        ("--wait-for a --press enter --signal INT", "echo a; read x", "step 3 (--signal INT)"),
        ("--expect-status 0", "echo dying; kill -TERM $$", "status 143, and 0 was expected"),
        ("--wait-for up --press ctrl+c", "stty -echo; echo up; read x", "left behind: echo off"),
        ("--timeout 3 --press q", ANIMATED, "quiet for step 1 (--press q); put --wait-for"),
        ("--timeout 2", "echo waiting; read x", "timed out after 2 s"),
        ("", r"echo up; printf '\033]0;title'", "unfinished-sequence on"),
        (
            "--wait-for up --press ctrl+z --press q",
            "stty -icanon; trap 'stty icanon; kill -STOP $$; exit' TSTP; echo up; read x",
            "ended after fg",
        ),
        ("--wait-for up --press ctrl+z --press q", f"{QUIET}; echo up; head -c 1", "stopped at step 2"),
        (
            "--wait-for up --press ctrl+z --press q",
            "stty -icanon; trap 'stty icanon; kill -STOP $$' TSTP; echo up; until read x; do :; done",
            "after fg did not set again: line-mode cbreak",
        ),
        ("", "echo up; stty -onlcr erase x", "left behind: changes to onlcr erase"),
        ("", "echo up; stty rows 0", "size 0"),
        ("", f"echo up; {sys.executable} -c 'import os; os.set_blocking(0, False)'", "nonblocking on"),
        (
            "",
            f"echo up; {sys.executable} -c 'import termios; termios.tcflow(1, termios.TCOOFF)'",
            "output stopped",
        ),
    ],
)
def test_it_fails_and_says_why(steps, script, said):
    status, errors = check(steps, script)
    assert (status, said in errors, "\n  | " in errors) == (1, True, True), errors


@pytest.mark.parametrize(
    ("steps", "script", "said"),
    [
        ("--press ctrl+c", "echo loading; sleep 9; stty -echo", "before the program had changed any mode"),
        (
            "--wait-for up --press q --press w",
            f"{QUIET}; echo up; head -c 1",
            "step 3 (--press w) and any later",
        ),
        (
            "--wait-for up --press ctrl+z",
            f"{QUIET}; stty -isig; echo up; head -c 1; stty isig",
            "did not stop",
        ),
    ],
)
def test_it_warns(steps, script, said):
    status, errors = check(steps, script)
    assert status == 0
    assert_one_line(errors, "warning", said)


def test_typed_text_is_not_in_the_messages():
    status, errors = check("--wait-for up --type hunter2 --press enter", "stty -echo; echo up; read x")
    assert (status, "hunter2" in errors) == (1, False)


def test_the_timeout_holds_when_nobody_reads_the_output():
    command = ["termctl", "trace", "--check", "--log", "/dev/null", "--timeout", "1", "--", "yes"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True
    ) as run:
        assert run.wait(DEADLINE) == 1


@pytest.mark.parametrize("term", ["dumb", "xterm-256color"])
def test_ci_that_has_a_terminal(pty, term):
    script = 'test "$TERM ${CI-no}" = "xterm-256color no"'
    options = ["--check", "--expect-status", "0", "--", "sh", "-c", script]
    assert pty.run("trace", *options, on_screen=True, env={"CI": "true", "TERM": term}).status == 0


def test_the_timeout_ends_all_that_it_started(tmp_path):
    daemon = "import os, time; os.fork() and os._exit(0); os.setsid(); print(os.getpid(), flush=True)"
    daemon += "; time.sleep(99)"
    script = f"trap '' HUP TERM; {sys.executable} -c '{daemon}' >>~/pids; sleep 99 & echo $! >>~/pids; wait"
    assert check("--timeout 4", script)[0] == 1
    pids = (tmp_path / "pids").read_text().split()
    assert [*map(process_state, pids)] == [None, None]


def test_the_surroundings_are_those_of_a_terminal():
    script = 'echo "$TERM ${CI-no} ${LINES-no}"; kill -INT $$'
    command = ["sh", "-c", 'trap "" INT; exec termctl trace --check --expect-status 130 "$@"', "sh"]
    environment = {"TERM": "dumb", "CI": "true", "LINES": "3"}
    for options, term in ([], "xterm-256color"), (["--term", "vt100"], "vt100"):
        result = subprocess.run(
            ["env", *map("=".join, environment.items()), *command, *options, "--", "sh", "-c", script],
            capture_output=True,
            start_new_session=True,
        )
        assert (result.returncode, result.stdout) == (0, f"{term} no no\r\n".encode())


@pytest.mark.parametrize("stdin", [subprocess.DEVNULL, None])
def test_at_a_desk_with_the_output_captured(pty, stdin):
    script = r"test -t 0 && stty raw -echo && printf '\033[?1000h\033[6n' && head -c 6 >/dev/null"
    program = pty.run("trace", "--check", "--", "sh", "-c", script, **({"stdin": stdin} if stdin else {}))
    assert (program.status, "mouse on" in program.stderr) == (1, True)
    assert (program.stdout, pty.output) == ("\x1b[?1000h\x1b[?1000l", b"")  # safe to show


def test_piped_input_stays_its_own(pty):
    program = pty.start("sh", "-c", "echo piped | termctl trace --check --wait-for piped -- cat")
    assert program.wait() == 0


def test_ctrl_z_as_a_step_at_a_desk(pty):
    pty.answers = ATTRIBUTES
    steps = "--wait-for up --press ctrl+z --press q".split()
    program = pty.run(
        "trace", "--check", *steps, "--", "termctl", "read-key", "--prompt", "up", stdout=pty.slave
    )
    assert (program.status, "continues the program" in program.stderr) == (0, True)
    pty.assert_restored()


def test_a_check_that_is_interrupted_does_not_pass(pty):
    steps = ["--wait-for", "up"]
    program = pty.start("termctl", "trace", "--check", *steps, "--", "sh", "-c", "echo up; exec sleep 99")
    program.wait_for_lines(1)
    program.process.send_signal(signal.SIGINT)
    assert program.wait() == 1


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        (r"ab\ncd\033[6n", "\x1b[2;3R"),
        (r"\033[9;9H\033[?6n", "\x1b[?9;9;1R"),
        (r"\033[>c", "\x1b[>1;10;0c"),
        (r"\033]11;?\007", "\x1b]11;rgb:0000/0000/0000\x07"),
        (r"\033]10;?\033\134", "\x1b]10;rgb:ffff/ffff/ffff\x1b\\"),
        (r"\033[18t", "\x1b[8;24;80t"),
        (r"\033[?2026$p\033[?2026h\033[?2026$p\033[?1234$p", "\x1b[?2026;2$y\x1b[?2026;1$y\x1b[?1234;0$y"),
    ],
)
def test_answers_with_no_terminal(tmp_path, question, answer):
    check("--timeout 20", f"stty -icanon -echo; printf '{question}'; head -c {len(answer)} > ~/answer")
    assert (tmp_path / "answer").read_text() == answer
