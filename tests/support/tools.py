"""System packages that some tests need, and small helpers that many do."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from termctl.errors import TerminfoError
from termctl.terminfo import database

ROOT = Path(__file__).parents[2]
DEADLINE = float(os.environ.get("TEST_DEADLINE", 30))  # shorten it to see failures sooner
HAS_PROC = sys.platform == "linux"

_PACKAGES = {
    "tic": "ncurses-bin",
    "Xvfb": "xvfb",
    "localedef": "locales",
    "ssh-agent": "openssh-client",
    "vim.tiny": "vim-tiny",
    "urxvt": "rxvt-unicode",
    "ksh93": "ksh",
    "node": "nodejs",
    "ps": "procps",
    "pgrep": "procps",
    "xrdb": "x11-xserver-utils",
}


def require(*programs):
    for program in programs:
        if shutil.which(program) is None:
            pytest.skip(f"needs the system package {_PACKAGES.get(program, program)}")


def require_linux():
    if sys.platform != "linux":
        pytest.skip("needs Linux")


def require_entries(*names):
    for name in names:
        try:
            database.load(name)
        except TerminfoError:
            pytest.skip(
                f"needs the system package {'kitty-terminfo' if name == 'xterm-kitty' else 'ncurses-term'}"
            )


def until(condition, step=None, describe=lambda: "", seconds=DEADLINE):
    """Wait for a condition, and return its value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"the condition never held\n{describe()}"
        step() if step else time.sleep(0.01)
    return value


def termctl(*arguments, input=b"", **environment):
    """Run the installed command with no terminal at all."""
    return subprocess.run(
        ["termctl", *arguments],
        input=input,
        capture_output=True,
        start_new_session=True,
        env=os.environ | environment,
        timeout=120,
    )


def lines(*arguments, **keywords):
    result = termctl(*arguments, **keywords)
    assert result.returncode == 0, result.stderr
    return result.stdout.decode().splitlines()


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def assert_one_line(error, *words):
    text = error.decode() if isinstance(error, bytes) else error
    assert text.startswith("termctl: ")
    assert text.count("\n") == 1, text
    for word in words:
        assert word in text


def _parents_and_states(pid=None):
    """Return these of every process, or of one, by its id."""
    if not HAS_PROC:
        rows = map(str.split, subprocess.getoutput("ps -A -o pid=,ppid=,stat=").splitlines())
        # BSD calls a long sleep I.
        return {int(own): (int(parent), state[0].replace("I", "S")) for own, parent, state in rows}
    found = {}
    for stat in [Path(f"/proc/{pid}/stat")] if pid else Path("/proc").glob("[0-9]*/stat"):
        try:
            state, parent = stat.read_text().rpartition(")")[2].split()[:2]
        except OSError:
            continue
        found[int(stat.parent.name)] = int(parent), state
    return found


def process_state(pid):
    """Return R, S, T and so on, or None for a process that has ended."""
    _, state = _parents_and_states(pid).get(pid, (0, "Z"))
    return None if state == "Z" else state


def children(pid):
    return [own for own, (parent, _) in _parents_and_states().items() if parent == pid]


def environments():
    """Return the environment of each process that we may look at, as one string, by its id."""
    if not HAS_PROC:
        rows = subprocess.check_output(["ps", "axeww", "-o", "pid=", "-o", "command="]).splitlines()
        return {int(row.split()[0]): row for row in rows}
    found = {}
    for path in Path("/proc").glob("[0-9]*/environ"):
        with contextlib.suppress(OSError):
            found[int(path.parent.name)] = path.read_bytes()
    return found


def open_files(pid):
    require_linux()
    names = []
    for link in Path(f"/proc/{pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):  # it has been closed since
            names.append(os.readlink(link))
    return names


def proc_status(pid, field):
    require_linux()
    for line in Path(f"/proc/{pid}/status").read_text().splitlines():
        if line.startswith(field + ":"):
            return int(line.split()[1])
    raise KeyError(field)
