"""How termctl commands nest across processes: one inside a hold, or inside another's `-- CMD`.

The outer command has a private folder, and names it in an environment variable. A record in the folder says
which emulator modes are on, so that an inner command takes back only its own.

A lock on the folder keeps the order when both act at once, as at Ctrl-Z or Ctrl-C. An inner command holds it,
shared, while its changes are in force. The outer one takes it, exclusive, to give the terminal back, and
keeps it while it is stopped. So the inner changes go off first, and come on last.
"""

from __future__ import annotations

import marshal
import os
import stat
import time

from termctl.tty import system
from termctl.tty.restore import folders
from termctl.tty.restore.guardian import Plan
from termctl.tty.state import State
from termctl.tty.state.emulator_modes import MODES
from termctl.tty.state.settings import Settings
from termctl.tty.system.device import Device
from termctl.tty.system.signals import signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from termctl.tty.state.emulator_modes import Values

HOLD_VARIABLE = "TERMCTL_HOLD"  # the folder of the latest hold
COMMAND_VARIABLE = "TERMCTL_COMMAND"  # the folder of the latest `-- CMD`

_FILE = "record"
_FORMAT = 1  # a record that another version of termctl wrote is ignored


class Record:
    """What an outer command tells the commands inside it."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self.terminal_path: str = fields["terminal_path"]
        self.terminal_number: int = fields["terminal_number"]
        self.folders: list[str] = fields["folders"]  # of the outermost command first, and its own last
        self.start = Settings(fields["start"])  # the driver, as the outermost command found it
        self.modes: Values = {MODES[index]: value for index, value in fields["modes"].items()}
        self.helper: int | None = fields["helper"]  # its process, if the command is a hold
        self.plan = Plan(*fields["plan"])  # for whoever finds the command and its guardian both dead

    @classmethod
    def read(cls, folder: str) -> Record | None:
        """Return None unless the folder is still there, and private to this user."""
        try:
            status = os.lstat(folder)
            if status.st_uid != os.geteuid() or not stat.S_ISDIR(status.st_mode) or status.st_mode & 0o077:
                return None
            with open(os.path.join(folder, _FILE), "rb") as file:
                record_format, fields = marshal.load(file)
            return cls(fields) if record_format == [_FORMAT, len(MODES)] else None
        except (OSError, ValueError, EOFError, TypeError):
            return None


class Nesting:
    """This process's place among the commands that use one terminal."""

    def __init__(self, device: Device) -> None:
        self._device = device
        outer = self._innermost_record()
        self._outer_folders = outer.folders if outer else []
        self.start = outer.start if outer else None
        self.outer_locks: list[int] = []  # the outer folders, open while our changes are in force
        self.own_lock: int | None = None  # our own folder, if commands may run inside this one
        self._own_folder = ""

    def _innermost_record(self) -> Record | None:
        named = filter(None, map(os.environ.get, (HOLD_VARIABLE, COMMAND_VARIABLE)))
        records = [
            record
            for record in map(Record.read, named)
            if record and record.terminal_number == system.device_number(self._device.input)
        ]
        return max(records, key=lambda record: len(record.folders), default=None)

    def outer_modes(self) -> Values:
        """Return the emulator modes that the outer commands have set, as of now."""
        for folder in reversed(self._outer_folders):
            if record := Record.read(folder):
                return record.modes
        return {}

    def make_folder(self, folder: str) -> None:
        """Get ready to have other commands inside this one. Raises OSError."""
        os.mkdir(folder, 0o700)
        self._own_folder = folder
        self.own_lock = os.open(folder, os.O_RDONLY)

    def publish(self, original: State, current: State, plan: Plan, *, is_hold: bool) -> None:
        """Write the record for the commands inside this one."""
        fields = {
            "terminal_path": self._device.path(),
            "terminal_number": system.device_number(self._device.input),
            "folders": [*self._outer_folders, self._own_folder],
            "start": list(self.start or original.driver),
            "modes": {MODES.index(mode): value for mode, value in current.emulator.items()},
            "helper": os.getpid() if is_hold else None,
            "plan": plan.fields(),
        }
        path = os.path.join(self._own_folder, _FILE)
        try:
            with open(f"{path}.new", "wb") as file:
                marshal.dump(([_FORMAT, len(MODES)], fields), file)
            os.rename(f"{path}.new", path)
        except OSError:
            pass  # the disk is full, or someone has removed the folder

    def wait_for_outer(self) -> None:
        """Wait until the outer commands' changes are in force, and keep them so until `leave_outer`."""
        if self.outer_locks:
            return
        for folder in self._outer_folders:
            try:
                self.outer_locks.append(os.open(folder, os.O_RDONLY))
            except OSError:
                continue  # that command has ended
            folders.lock(self.outer_locks[-1], exclusive=False)

    def leave_outer(self) -> None:
        for fd in self.outer_locks:
            folders.unlock(fd)
            os.close(fd)
        self.outer_locks = []

    def stop_outer_holds(self) -> None:
        """Have the holds around us give the terminal back and stop, before the rest of the job does."""
        for record in filter(None, map(Record.read, reversed(self._outer_folders))):
            if record.helper is None or not _stop_in_our_job(record.helper):
                return  # a `-- CMD` stops only after its program, and the holds around it after that

    def has_inner(self) -> bool:
        """Tell whether a command inside this one has changes in force. Ask only while ours are."""
        if self.own_lock is None:
            return False
        is_alone = folders.try_to_lock(self.own_lock, exclusive=True)
        folders.unlock(self.own_lock)
        return not is_alone

    def wait_for_inner(self) -> None:
        """Wait until the inner commands have undone their changes, and keep them so until `admit_inner`."""
        if self.own_lock is not None:
            folders.lock(self.own_lock, exclusive=True)

    def admit_inner(self) -> None:
        if self.own_lock is not None:
            folders.unlock(self.own_lock)

    def after_fork(self) -> None:
        """The locks are the parent's: they are closed here, and not unlocked."""
        for fd in self.outer_locks:
            os.close(fd)
        self.outer_locks, self.own_lock = [], None


def _stop_in_our_job(pid: int) -> bool:
    """Tell whether the process is in our job, and has stopped."""
    from termctl.tty.system.processes import is_stopped

    try:
        if os.getpgid(pid) != os.getpgrp():
            return False
        os.kill(pid, signal.SIGTSTP)
    except OSError:
        return False
    deadline = time.monotonic() + folders.PATIENCE_SECONDS
    while not is_stopped(pid) and time.monotonic() < deadline:
        time.sleep(folders.RETRY_SECONDS)
    return is_stopped(pid)
