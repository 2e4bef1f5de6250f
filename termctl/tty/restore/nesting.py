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
from termctl.tty.state.driver_modes import Outer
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

RECORD_FILE = "record"
RECORD_FORMAT = [1, len(MODES)]  # a record that another version of termctl wrote is ignored


class Record:
    """What an outer command tells the commands inside it. `publishing` writes it."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self.terminal_path: str = fields["terminal_path"]
        self.terminal_number: int = fields["terminal_number"]
        self.folders: list[str] = fields["folders"]  # of the outermost command first, and its own last
        self.drivers = Outer(Settings(fields["first_driver"]), Settings(fields["driver"]))
        self.modes: Values = {MODES[index]: value for index, value in fields["modes"].items()}
        self.job: int = fields["job"]  # its process group
        self.helper: int | None = fields["helper"]  # its process, if the command is a hold
        self.plan = Plan(*fields["plan"])  # for whoever finds the command and its guardian both dead

    @classmethod
    def read(cls, folder: str) -> Record | None:
        """Return None unless the folder is still there, and private to this user."""
        try:
            status = os.lstat(folder)
            if status.st_uid != os.geteuid() or not stat.S_ISDIR(status.st_mode) or status.st_mode & 0o077:
                return None
            with open(os.path.join(folder, RECORD_FILE), "rb") as file:
                record_format, fields = marshal.load(file)
            return cls(fields) if record_format == RECORD_FORMAT else None
        except (OSError, ValueError, EOFError, TypeError):
            return None


class Nesting:
    """This process's place among the commands that use one terminal."""

    def __init__(self, device: Device) -> None:
        self._device = device
        outer = self._innermost_record()
        self.outer_folders = outer.folders if outer else []
        self.outer_drivers = outer.drivers if outer else None
        self.outer_locks: list[int] = []  # the outer folders, open while our changes are in force
        self.own_lock: int | None = None  # our own folder, if commands may run inside this one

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
        return next((record.modes for record in self._outer_records()), {})

    def without_departed(self, settings: Settings, *, our_job_too: bool) -> Settings:
        """Return the settings without the changes of any outer command that has ended since we began.

        With `our_job_too`, those in our job count as ended: they are about to give the terminal back.
        """
        if self.outer_drivers is None:
            return settings
        staying = (one for one in self._outer_records() if not (our_job_too and one.job == os.getpgrp()))
        wanted = next((record.drivers.wanted for record in staying), self.outer_drivers.first)
        return settings.with_change(self.outer_drivers.wanted, wanted)

    def _outer_records(self) -> list[Record]:
        """Return the records of the outer commands that are still running, the innermost first."""
        return [*filter(None, map(Record.read, reversed(self.outer_folders)))]

    def wait_for_outer(self) -> None:
        """Wait until the outer commands' changes are in force, and keep them so until `leave_outer`."""
        if self.outer_locks:
            return
        for folder in self.outer_folders:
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
        for record in self._outer_records():
            if record.helper is None or not _stop_in_our_job(record.helper):
                return  # a `-- CMD` stops only after its program, and the holds around it after that

    def wait_for_inner(self) -> None:
        """Wait until the inner commands have undone their changes, and keep them so until `admit_inner`."""
        if self.own_lock is not None:
            folders.lock(self.own_lock, exclusive=True)

    def withdraw_record(self) -> None:
        """Our modes are about to go off. An inner command that is still running must not bring them back."""
        if self.own_lock is not None:
            try:
                os.unlink(RECORD_FILE, dir_fd=self.own_lock)
            except OSError:
                pass  # there is none

    def admit_inner(self) -> None:
        if self.own_lock is not None:
            folders.unlock(self.own_lock)

    def after_fork(self) -> None:
        """The locks are the parent's: they are closed here, and not unlocked."""
        for fd in filter(None, [*self.outer_locks, self.own_lock]):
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
