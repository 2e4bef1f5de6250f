"""The modes and reports to read in, as a value that can be laid on a console."""

from __future__ import annotations

from termctl.tty.reading.console import Console
from termctl.tty.reading.reader import default_escape_delay
from termctl.tty.restore.stack import Layer
from termctl.tty.state.driver_modes import AT_ONCE, Combination
from termctl.tty.state.emulator_modes import META, screen_values


class Setup:
    """The modes to read in. A mode whose attribute is None is left as it is."""

    def __init__(self, mode: Combination) -> None:
        self.mode = mode
        self.keypad: bool | None = None
        self.meta: bool | None = None
        self.protocol: str | None = None
        self.reports: list[str] = []
        self.alt_screen = False
        self.hide_cursor = False
        self.escape_delay = default_escape_delay()
        self.notimeout = False

    @classmethod
    def for_single_keys(cls) -> Setup:
        return cls(Combination(AT_ONCE, {"echo": False}))

    @property
    def has_reports(self) -> bool:
        return bool(self.reports) or self.protocol not in (None, "legacy")

    def enter_modes(self, console: Console, layer: Layer | None = None, *, needs_keypad: bool = True) -> None:
        """Enter the modes. If `self.keypad` is None, turn keypad mode on only if `needs_keypad`."""
        console.reader.notimeout = self.notimeout
        console.reader.escape_delay = self.escape_delay
        console.change_driver(lambda settings: self.mode(settings, console.outer()), layer)
        if screen := screen_values(console.entry, alt_screen=self.alt_screen, hide_cursor=self.hide_cursor):
            console.set_modes(screen, layer)  # before any protocol, since each screen has its own
        if self.keypad is not None:
            console.keypad(self.keypad, layer)
        elif needs_keypad:
            console.keypad(True, layer)
        if self.meta is not None:
            console.set_modes({META: self.meta}, layer)

    def enter_reports(self, console: Console, layer: Layer | None = None) -> str:
        """Turn the reports on, and return the protocol that was asked for."""
        protocol = console.protocol(self.protocol, layer) if self.protocol else "legacy"
        for name in self.reports:
            console.report(name, True, layer)
        return protocol
