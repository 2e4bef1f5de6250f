"""Each verdict of `trace --check` agrees with what a real tmux pane and `stty` show after the same run."""

import os
import re
import shlex
import signal
import sys
import termios
import time
from pathlib import Path

import pytest

from tests.support.tools import children, process_state, require, termctl

FOLDER = Path(__file__).with_name("programs")
PROGRAMS = {
    "curses": [sys.executable, FOLDER / "with_curses.py"],
    "textual": [sys.executable, FOLDER / "with_textual.py"],
    "prompt_toolkit": [sys.executable, FOLDER / "with_prompt_toolkit.py"],
    "node": ["node", FOLDER / "with_readline.js"],
    "bash": ["bash", FOLDER / "with_stty.sh"],
}
ENDINGS = {
    "q": "--press q",
    "C-c": "--press ctrl+c",
    "TERM": "--signal TERM",
    "x": "--press x",
    "C-z": "--press ctrl+z --press q",
}
FLAGS = "alternate_on cursor_flag keypad_cursor_flag keypad_flag mouse_any_flag wrap_flag scroll_region_lower"


def state_of(tmux, ignored_flags):
    """The shell's mark follows all that the program wrote, so tmux has seen that."""
    input_flags, *others = tmux.stty().split(":")
    return int(input_flags, 16) | ignored_flags, others, tmux.show("}#{".join(FLAGS.split()))


def is_sound_in_tmux(tmux, command, ending):
    def expect_mark(number):
        tmux.until(lambda: f"mark-{number}" in tmux("capture-pane", "-p"))

    # dash has job control, and leaves the terminal as it finds it.
    script = f"""trap : INT; saved=$(stty -g); echo mark-1; read go; {shlex.join(map(str, command))}
        echo mark-2; until [ -e ~/go ]; do sleep 0.05; done; stty "$saved"; echo mark-3; fg; sleep 99"""
    tmux("respawn-pane", "-k", "env", "TERM=xterm-256color", "dash", "-mc", script)
    expect_mark(1)
    ignored_flags = termios.IXON if ending == "C-z" else 0  # at a stop, that is only a warning
    before = state_of(tmux, ignored_flags)
    tmux.keys("Enter")
    tmux.until(lambda: "ready" in tmux("capture-pane", "-p"))
    (pid,) = children(int(tmux.show("pane_pid")))
    os.kill(pid, signal.SIGTERM) if ending == "TERM" else tmux.keys(ending)
    expect_mark(2)
    is_back = state_of(tmux, ignored_flags) == before
    if ending != "C-z" or not is_back:
        return is_back
    Path("~/go").expanduser().touch()
    tmux.until(lambda: process_state(pid) != "T")
    deadline = time.monotonic() + 5  # a broken program gives no sign that it is done
    tmux.until(lambda: not tmux.is_cooked() or time.monotonic() > deadline)
    return not tmux.is_cooked()


@pytest.mark.sweep
@pytest.mark.parametrize("variant", ["sound", "broken"])
@pytest.mark.parametrize("name", PROGRAMS)
def test_verdicts(tmux, tmp_path, name, variant):
    require("dash", PROGRAMS[name][0])
    command = [*PROGRAMS[name], variant]
    ours, real = {}, {}
    for ending, steps in ENDINGS.items():
        (tmp_path / "go").unlink(missing_ok=True)
        real[ending] = 0 if is_sound_in_tmux(tmux, command, ending) else 1
        result = termctl(
            "trace", "--check", "--timeout", "60", "--wait-for", "ready", *steps.split(), "--", *command
        )
        ours[ending] = result.returncode
        assert not result.returncode or re.search(
            rb"check failed: .*(left behind|did not set again)", result.stderr
        )
        print(ending, result.stderr.decode())  # for the report of a failure
    assert ours == real
    assert sum(real.values()) == 0 if variant == "sound" else sum(real.values()) >= 3


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("command", "ready", "quit_keys"),
    [
        ("vim --clean -n text", "alpha", "Z Q"),
        ("less text", "alpha", "q"),
        ("htop", "Quit", "q"),
        ("fzf", "text", "escape"),
        ("nano -I text", "alpha", "ctrl+x"),
    ],
)
def test_well_known_programs_pass(tmp_path, monkeypatch, request, command, ready, quit_keys):
    require(command.split()[0])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "text").write_text("alpha\n")
    presses = [word for key in quit_keys.split() for word in ("--press", key)]
    for _ in range(request.config.getoption("--check-runs")):
        result = termctl(
            "trace", "--check", "--wait-for", ready, *presses, "--", *command.split(), TERM="dumb"
        )
        assert (result.returncode, b"warning" in result.stderr) == (0, False), result.stderr.decode()
