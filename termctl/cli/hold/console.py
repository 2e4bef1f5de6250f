"""The helper's console. Its modes outlast each request, and those of a request end with it."""

from __future__ import annotations

import os

from termctl.cli.hold.record import switches_held_on
from termctl.cli.views import output
from termctl.keys.events import Event
from termctl.terminfo.entry import Entry
from termctl.tty import signals
from termctl.tty.console import Console
from termctl.tty.device import Device
from termctl.tty.lease import Lease
from termctl.tty.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence


class HeldConsole(Console):
    """Each read goes through `attend`, which serves the script's other requests while it waits."""

    def __init__(
        self, device: Device, entry: Entry, folder: str, attend: Callable[[float | None], Event | None]
    ) -> None:
        super().__init__(Lease(device, whole=True, folder=folder), entry, output.ENCODING)
        self.already_on.update(switches_held_on(device))
        self._attend = attend
        self._suspend_key = b""  # set where we act on it ourselves

    def read_event(self, timeout: float | None, watched: Sequence[int] = ()) -> Event | None:
        return self._attend(timeout)

    def read_directly(self, timeout: float | None, watched: Sequence[int]) -> Event | None:
        if not (self._suspend_key and self.settings.has("ISIG")):
            return super().read_event(timeout, watched)
        # The driver would stop the script at once, and the shell's prompt would land on the alternate screen.
        if not self.has_input():
            self.change(_without_suspend_key, lf_is_enter=self.lf_is_enter)
        event = super().read_event(timeout, watched)
        if event is None or event.raw != self._suspend_key:
            return event
        with signals.Deferred():
            self.lease.suspend()
            os.kill(0, signals.signal.SIGTSTP)
        return None

    def keep_switches(self) -> None:
        """Have the switches that are on stay on after each request."""
        self.already_on.update(self.lease.keep_switches())
        byte = self.settings.character("susp")
        if byte and self.lease.has_picture and self.device.foreground_group() == os.getpgrp():
            self._suspend_key = bytes([byte])

    def for_one_request(self) -> _Visit:
        return _Visit(self)


def _without_suspend_key(settings: Settings) -> Settings:
    return settings.with_characters({"susp": None})


class _Visit:
    def __init__(self, console: HeldConsole) -> None:
        self._console = console

    def __enter__(self) -> None:
        self._before: Settings = self._console.device.settings()

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        try:
            if kind is None:
                self._console.reader.finish()
        finally:
            self._console.rewind(self._before)
