"""The outer command's part in nesting: its folder, and the record in it. See `nesting`."""

import marshal
import os

from termctl.tty import system
from termctl.tty.restore import folders, guardian
from termctl.tty.restore.nesting import RECORD_FILE, RECORD_FORMAT
from termctl.tty.restore.stack import ModeStack
from termctl.tty.state.emulator_modes import MODES


class Publisher:
    """Tells the commands that run inside this one what its stack has in force."""

    def __init__(self, stack: ModeStack, folder: str, *, is_hold: bool = False) -> None:
        self._stack = stack
        self.folder = folder
        self._is_hold = is_hold

    def make_folder(self) -> None:
        """Make the folder, and open it for locking. Raises OSError."""
        guardian.remove_on_death(self.folder)
        os.mkdir(self.folder, 0o700)
        self._stack.nesting.own_lock = os.open(self.folder, os.O_RDONLY)

    def remove_folder(self) -> None:
        guardian.remove_now(self.folder)

    def publish(self) -> None:
        """Write the fields of a `Record`."""
        stack, outer = self._stack, self._stack.outer()
        fields = {
            "terminal_path": stack.device.path(),
            "terminal_number": system.device_number(stack.device.input),
            "folders": [*stack.nesting.outer_folders, self.folder],
            "first_driver": list(outer.first if outer else stack.original.driver),
            "driver": list(stack.current.driver),
            "modes": {MODES.index(mode): value for mode, value in stack.current.emulator.items()},
            "job": os.getpgrp(),
            "helper": os.getpid() if self._is_hold else None,
            "plan": stack.plan(stack.current).fields(),
        }
        path = os.path.join(self.folder, RECORD_FILE)
        try:
            with open(f"{path}.new", "wb") as file:
                marshal.dump((RECORD_FORMAT, fields), file)
            os.rename(f"{path}.new", path)
        except OSError:
            pass  # the disk is full, or someone has removed the folder

    def has_inner(self) -> bool:
        """Tell whether a command inside this one has changes in force."""
        lock = self._stack.nesting.own_lock
        if lock is None or not self._stack.is_active:  # a stopped stack holds the lock, and must keep it
            return False
        is_alone = folders.try_to_lock(lock, exclusive=True)
        folders.unlock(lock)
        return not is_alone
