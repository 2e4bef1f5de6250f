"""The modes and reports to read in, as a value that can be laid on a console."""

from __future__ import annotations

from termctl.tty import modes, switches
from termctl.tty.console import Console
from termctl.tty.reader import default_escape_delay


class Setup:
    """What is None stays as it is."""

    def __init__(self, mode: modes.Combination) -> None:
        self.mode = mode
        self.keypad: bool | None = None
        self.meta: bool | None = None
        self.protocol: str | None = None
        self.reports: list[str] = []
        self.screen: list[str] = []  # of `switches.SCREEN`
        self.escape_delay = default_escape_delay()
        self.notimeout = False

    @classmethod
    def for_single_keys(cls) -> Setup:
        return cls(modes.Combination("cbreak", {"echo": False}))

    @property
    def has_reports(self) -> bool:
        return bool(self.reports) or self.protocol not in (None, "legacy")

    def enter_modes(self, console: Console, *, lf_is_enter: bool = False, needs_keypad: bool = True) -> None:
        """Where the options are silent, the keypad goes on if `needs_keypad`, and else is left alone."""
        console.reader.notimeout = self.notimeout
        console.reader.escape_delay = self.escape_delay
        console.change(self.mode, lf_is_enter=lf_is_enter)
        for name in self.screen:  # before any protocol, since each screen has its own
            console.switch(name, switches.screen(console.entry, name))
        if self.keypad is not None:
            console.keypad(self.keypad)
        elif needs_keypad:
            console.keypad(True)
        if self.meta is not None:
            console.meta(self.meta)

    def enter_reports(self, console: Console) -> str:
        """Turn the reports on, and return the protocol in force."""
        protocol = console.protocol(self.protocol) if self.protocol else "legacy"
        for name in self.reports:
            console.report(name, True)
        return protocol
