"""Shell scripts that hold the terminal, on a real pty."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.support.tools import children, process_state, require, require_linux

HOLD = 'eval "$(termctl hold)"'
SHELLS = {
    "bash": ["bash"],
    "bash --posix": ["bash", "--posix"],
    "zsh": ["zsh", "-f"],
    "dash": ["dash"],
    "busybox": ["busybox", "sh"],
    "mksh": ["mksh"],
}
# The one shell to test with instead, such as a bash 3.2.
if own_shell := os.environ.get("TEST_SHELL"):
    SHELLS = {"bash": own_shell.split()}


def as_parameters(shells):
    """`make test` runs bash and zsh, and `make sweeps` the others."""
    return [pytest.param(name, marks=() if name in ("bash", "zsh") else pytest.mark.sweep) for name in shells]


class Scripts:
    """Runs scripts under `set -eu` in one shell. Their temporary folder shows what a hold leaves."""

    def __init__(self, pty, shell, folder):
        require_linux()
        require(shell[0])
        self.pty = pty
        self.shell = shell
        self.path = folder / "script"
        self.temporary = folder / "tmp 'dir"
        self.temporary.mkdir()

    def write(self, text):
        self.path.write_text(f"set -eu\n{text}\n")
        return [*self.shell, str(self.path)]

    def start(self, text, **keywords):
        return self.pty.start(*self.write(text), env={"TMPDIR": str(self.temporary)}, **keywords)

    def run(self, text, keys="", can_be_late=False):
        """The keys are typed once the script has printed its first line."""
        program = self.start(text)
        if keys:
            program.wait_for_lines(1)
            self.pty.type(keys)
        status = program.wait()
        if can_be_late:
            self.assert_nothing_is_left()
        assert self.pty.settings() == self.pty.initial  # at once: not after some other process has run
        self.assert_nothing_is_left()
        assert program.stderr == ""
        self.pty.forget(program)
        return status, program.stdout.splitlines()

    def is_bash_3(self):
        return subprocess.getoutput(f"{self.shell[0]} -c 'echo $BASH_VERSINFO'") == "3"

    def helpers(self):
        """Return the helpers and their guardians, parents first."""
        require_linux()
        marker = os.fsencode(f"TERMCTL_HOLD_START={self.temporary}")
        found = []
        for path in Path("/proc").glob("[0-9]*/environ"):
            try:
                if marker in path.read_bytes():
                    found.append(int(path.parent.name))
            except OSError:
                continue
        return sorted(found, key=lambda pid: not children(pid))

    def wait_for_request(self):
        self.pty.until(
            lambda: list(self.temporary.glob("*/[0-9]/taken")) and process_state(self.helpers()[0]) == "S"
        )

    def wait_until_idle(self, program):
        """A shell drops a signal that comes while its trap is still running."""
        self.pty.until(
            lambda: (
                len([*self.temporary.glob("*/[0-9]/taken")]) == 1
                and not children(program.pid)
                and process_state(program.pid) == "S"
            )
        )

    def assert_nothing_is_left(self):
        self.pty.until(lambda: not self.helpers() and not os.listdir(self.temporary))
