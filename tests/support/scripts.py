"""Shell scripts that hold the terminal, on a real pty."""

import functools
import os
import subprocess
from pathlib import Path

import pytest

from termctl.tty.restore.nesting import Record
from tests.support.tools import children, environments, process_state, require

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


@functools.cache
def _major_version_of_bash(shell):
    return subprocess.getoutput(f"{shell} -c 'echo $BASH_VERSINFO'")


class Folders:
    """Finds the temporary folders that holds and `-- CMD` make for one pty."""

    def __init__(self, pty):
        self._path = pty.path
        self._older = set(self._all())  # an earlier pty may have had the same name

    def _all(self):
        return [*Path("/dev/shm").glob("termctl-*"), *Path("/tmp").glob("termctl-*")]

    def records(self):
        found = {folder: Record.read(str(folder)) for folder in self._all() if folder not in self._older}
        return {folder: one for folder, one in found.items() if one and one.terminal_path == self._path}


class Scripts:
    """Runs scripts under `set -eu` in one shell. Their $TMPDIR tells their processes from others."""

    def __init__(self, pty, shell, folder):
        require(shell[0])
        self.pty = pty
        self.shell = shell
        self.path = folder / "script"
        self.temporary = folder / "tmp 'dir"
        self.temporary.mkdir()
        self.folders = Folders(pty)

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
        if can_be_late or self.is_bash_3():
            self.assert_nothing_is_left()
        assert self.pty.settings() == self.pty.initial  # at once: not after some other process has run
        self.assert_nothing_is_left()
        assert program.stderr == ""
        self.pty.forget(program)
        return status, program.stdout.splitlines()

    def rule(self):
        """Return the line that the manual asks for in this shell, for a script with no EXIT trap."""
        return "trap 'termctl release' EXIT" if self.is_bash_3() else ":"

    def is_bash_3(self):
        return _major_version_of_bash(self.shell[0]) == "3"

    def helpers(self):
        """Return the helpers and their guardians, parents first."""
        marks = [os.fsencode(f"TMPDIR={self.temporary}"), b"TERMCTL_HOLD_START="]
        found = [pid for pid, variables in environments().items() if all(mark in variables for mark in marks)]
        return sorted(found, key=lambda pid: not children(pid))

    def requests(self):
        return [slot for folder in self.folders.records() for slot in folder.glob("[0-9]/taken")]

    def wait_for_request(self):
        self.pty.until(lambda: self.requests() and process_state(self.helpers()[0]) == "S")

    def wait_until_idle(self, program):
        """A shell drops a signal that comes while its trap is still running."""
        self.pty.until(
            lambda: (
                len(self.requests()) == 1 and not children(program.pid) and process_state(program.pid) == "S"
            )
        )

    def assert_nothing_is_left(self):
        self.pty.until(lambda: not self.helpers() and not self.folders.records())
