"""What a hold leaves in its folder, for the commands that run under it and for whoever tidies up."""

from __future__ import annotations

import marshal
import os
import stat

from termctl.cli.hold import FOLDER_VARIABLE
from termctl.tty import system
from termctl.tty.device import Device
from termctl.tty.guardian import Plan

_FILE = "record"


class HoldRecord:
    def __init__(self, path: str, number: int, plan: bytes, switches_on: list[bytes]) -> None:
        self.path = path
        self.number = number
        self.plan = plan
        self.switches_on = switches_on

    @classmethod
    def of(cls, device: Device, plan: Plan, switches_on: list[bytes]) -> HoldRecord:
        return cls(device.path(), system.device_number(device.input), plan.to_bytes(), switches_on)

    def write(self, folder: str) -> None:
        with open(os.path.join(folder, _FILE), "wb") as file:
            marshal.dump(vars(self), file)

    @classmethod
    def read(cls, folder: str) -> HoldRecord | None:
        """Return None unless the folder is still that of a hold of ours."""
        try:
            status = os.lstat(folder)
            if status.st_uid != os.geteuid() or not stat.S_ISDIR(status.st_mode) or status.st_mode & 0o077:
                return None
            with open(os.path.join(folder, _FILE), "rb") as file:
                return cls(**marshal.load(file))
        except (OSError, ValueError, EOFError, TypeError):
            return None

    def is_for(self, device: Device) -> bool:
        return self.number == system.device_number(device.input)


def switches_held_on(device: Device) -> list[bytes]:
    """Return the switches that a hold around this command keeps on, so that we do not turn them off."""
    record = HoldRecord.read(os.environ.get(FOLDER_VARIABLE, ""))
    return record.switches_on if record and record.is_for(device) else []
