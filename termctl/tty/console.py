"""A terminal's modes, reports and reads together: what `Terminal` and the commands are built on."""

from __future__ import annotations

import os

from termctl.errors import TerminalError, UsageError, quoted
from termctl.keys import names
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, KeyEvent, ReplyEvent, is_press
from termctl.terminfo.entry import Entry
from termctl.tty import modes, signals, switches
from termctl.tty.lease import Lease
from termctl.tty.reader import Reader
from termctl.tty.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from typing_extensions import Self


class Console:
    """It owns the lease's device, and undoes every change at `close` and on every other way out.

    This is all that `Terminal`, `doctor` and `reset` need. A command that reads keys has a `CommandConsole`,
    and the helper of a hold a `HeldConsole`.
    """

    def __init__(self, lease: Lease, entry: Entry, encoding: str | None = None) -> None:
        self.lease = lease
        self.device = device = lease.device
        self.entry = entry
        self.keys_need_keypad = switches.keys_need_keypad(entry)
        self._decoder = Decoder(entry, encoding=encoding)
        self.encoding = self._decoder.encoding
        lease.settle, lease.after_end = self._settle, self.after_end
        self.reader = Reader(lease, self._decoder)
        self.unread: list[Event] = []  # after the end: what had left the terminal, and was not returned
        self.already_on: set[bytes] = set()  # switches that someone else keeps on: neither sent nor undone
        self._keypad: bool | None = None
        self._has_keys_from_before_keypad = False
        self.lf_is_enter = False
        self._had_reports = False
        self._last_change: tuple[object, bool, Settings] | None = None
        self._follow(device.settings())

    def __enter__(self) -> Self:
        signals.register(self.lease)
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        try:
            if self.device.control is not None and not self.device.is_background():
                self.reader.finish()
        except TerminalError:
            pass
        finally:
            try:
                self.lease.end()
            finally:
                self.device.close()

    def change(self, mode: Callable[[Settings], Settings], *, lf_is_enter: bool = False) -> None:
        """Put the driver in a mode. With `lf_is_enter`, LF is Enter even where the driver leaves CR alone."""
        if (
            self._last_change == (mode, lf_is_enter, self.device.settings())
            and not self.device.is_background()
        ):
            return  # a script under `hold` asks for the same before each key
        self.lf_is_enter = lf_is_enter
        self._follow(self.lease.change(mode))
        self._last_change = mode, lf_is_enter, self.settings

    def keypad(self, on: bool) -> None:
        switch = switches.capability(self.entry, "keypad", on)
        self._has_keys_from_before_keypad = switch.enter not in self.already_on and self.device.has_input()
        self.switch("keypad", switch)
        self._keypad = on
        self._follow(self.settings)

    def meta(self, on: bool) -> None:
        """Switch the emulator's side of it. The driver's is `modes.meta`."""
        self.switch("meta", switches.capability(self.entry, "meta", on))

    def protocol(self, name: str) -> str:
        """Ask for a key protocol, or with auto for the best. Return which."""
        if name not in switches.PROTOCOL_CHOICES:
            raise UsageError(f"unknown protocol {quoted(name)}; use {', '.join(switches.PROTOCOL_CHOICES)}")
        self.lease.unswitch("protocol")
        if name == "auto":
            replies = [] if self.entry.name == "dumb" else self.ask(switches.KITTY_QUERY)
            name = switches.best_protocol([reply.kind for reply in replies])
        if name != "legacy":
            self.switch("protocol", switches.PROTOCOLS[name])
        return name

    def report(self, name: str, on: bool) -> None:
        if on:
            self.switch(name, switches.REPORTS[name])
        else:
            self.lease.unswitch(name)

    def rewind(self, settings: Settings) -> None:
        """Go back to the kept switches, and to these settings of the driver."""
        if self.lease.rewind_switches() and not self.device.is_background():
            self._settle()
            self.after_end()
        if self._keypad is not None:
            self._keypad = None
            self._follow(self.settings)
        if self.settings != settings:
            self.change(lambda _: settings)

    def take_unread(self) -> list[Event]:
        events = self.unread + self.reader.take_unread()
        self.unread.clear()
        return events

    def has_input(self) -> bool:
        return self.reader.has_unread() or self.device.has_input()

    def discard_input(self) -> None:
        self.device.require_foreground()
        self.device.discard_input()
        self.reader.take_unread()

    def ask(
        self,
        queries: bytes,
        decoder: Decoder | None = None,
        *,
        patience: float | None = None,
        insists: bool = False,
    ) -> list[ReplyEvent]:
        with signals.Deferred():  # ending now would leave the answers to the shell
            before = self.device.settings()
            self.lease.change(modes.quiet)
            try:
                return self.reader.ask(queries, decoder, patience=patience, insists=insists)
            finally:
                self.lease.change(lambda _: before)

    def read_event(self, timeout: float | None, watched: Sequence[int] = ()) -> Event | None:
        """As `Reader.next_event`, but Ctrl-C and its kind act even if a protocol hides them."""
        while True:
            self._prepare_to_read()
            event = self.reader.next_event(timeout, watched)
            if not (event and self._acts_as_signal(event)):
                return event

    def poll_event(self) -> Event | None:
        """As `read_event`, with no wait at all, not even for the rest of a key."""
        self.lease.check()
        while not self.lease.suspended:
            self._prepare_to_read()
            event = self.reader.poll()
            if not (event and self._acts_as_signal(event)):
                return event
        return None

    def _prepare_to_read(self) -> None:
        self.device.require_open()
        if self.lease.is_lent:
            raise TerminalError("the terminal is released; read from it after that has ended")
        if self._has_keys_from_before_keypad and not self.device.has_input():
            self._has_keys_from_before_keypad = False
            self._follow(self.settings)

    def _acts_as_signal(self, event: Event) -> bool:
        """Send the signal of a key that the driver could not see. One of a single byte it did see."""
        number = self._signal_for(event) if self._has_signals and len(event.raw) > 1 else None
        if number is not None:
            is_our_job = self.device.foreground_group() == os.getpgrp()
            os.kill(0 if is_our_job else os.getpid(), number)
        return number is not None

    def _signal_for(self, event: Event) -> int | None:
        if not (isinstance(event, KeyEvent) and event.modifiers == ("ctrl",) and is_press(event)):
            return None
        byte = names.control_byte(event.key)
        for name, number in signals.SIGNAL_KEYS.items():
            if byte and byte == self.settings.character(name):
                return number
        return None

    def switch(self, name: str, switch: switches.Switch) -> None:
        if switch.enter not in self.already_on:
            self._had_reports |= name in switches.REPORTING
            self.lease.switch(name, switch)

    def _follow(self, settings: Settings) -> None:
        self.settings = settings
        self._has_signals = settings.has("ISIG")
        self._decoder.configure(
            keypad=None if self._has_keys_from_before_keypad else self._keypad,
            erase=settings.character("erase"),
            lf_is_enter=self.lf_is_enter or settings.has("ICRNL"),
        )

    def _settle(self) -> None:
        """Take in the reports that were on their way when they were turned off."""
        if self._had_reports:
            # A signal may have come in the middle of a feed, so the usual decoder is left alone.
            erase = self.settings.character("erase")
            self.ask(b"", Decoder(self.entry, encoding=self.encoding, erase=erase))

    def after_end(self) -> None:
        """Collect what was typed among the last reports."""
        events = self.reader.take_unread()
        if self._had_reports:
            events = [event for event in events if _was_typed(event)]
        self.unread += events
        self._had_reports = self.lease.has_kept(switches.REPORTING)


def _was_typed(event: Event) -> bool:
    return is_press(event) or event.type in ("paste", "unknown", "invalid")
