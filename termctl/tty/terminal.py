"""The input-mode API as an object."""

from __future__ import annotations

import os

from termctl.errors import TerminalError, UsageError, quoted
from termctl.keys import names, tables
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, KeyEvent
from termctl.terminfo.database import resolve
from termctl.terminfo.entry import Entry
from termctl.tty import modes, signals, switches
from termctl.tty.device import Device
from termctl.tty.lease import Lease
from termctl.tty.reader import Reader
from termctl.tty.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import IO, Any

    from termctl.keys.events import ReplyEvent

_SIGNAL_KEYS = {"intr": signals.signal.SIGINT, "quit": signals.signal.SIGQUIT, "susp": signals.signal.SIGTSTP}


def is_press(event: Event) -> bool:
    """Tell whether `event` is a key going down that is more than a modifier."""
    return (
        isinstance(event, KeyEvent)
        and event.action != "release"
        and event.key not in tables.MODIFIER_KEYS
        and event.key not in tables.LOCK_KEYS
    )


class Terminal:
    """A terminal whose input modes can be set, and whose keys can be read.

    Every change is undone by `close`, by leaving a `with` block, at exit, on a fatal signal,
    and for as long as the process is stopped. A guardian process does it after `kill -9`.

    `tty` is a path, a descriptor or a file; by default standard input if that is a terminal, else /dev/tty.
    `term` is the terminal type (default: $TERM), and `encoding` that of its text (default: the locale's).
    """

    def __init__(
        self,
        tty: str | os.PathLike[str] | int | IO[Any] | None = None,
        *,
        term: str | Entry | None = None,
        encoding: str | None = None,
        guardian: bool = True,
    ) -> None:
        self._entry = resolve(term)
        self._decoder = Decoder(self._entry, encoding=encoding)
        self._device = Device.open(
            tty if tty is None or isinstance(tty, str | int | os.PathLike) else tty.fileno()
        )
        self._lease = Lease(self._device, guardian=guardian)
        self._lease.settle = self._settle
        self._lease.farewell = self._collect_unread
        self._reader = Reader(self._lease, self._decoder)
        self._start = self._device.settings()
        self._keypad: bool | None = None
        self._has_typeahead = False
        self._lf_is_enter = False
        self._had_reports = False
        self._delay: float | None = None
        self.unread: list[Event] = []
        """After `close`: the keys that had left the terminal but that `read_event` had not returned."""
        self._follow(self._start)

    def __enter__(self) -> Terminal:
        signals.register(self._lease)
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Undo every change and let go of the terminal."""
        try:
            if self._device.control is not None and not self._device.is_background():
                self._reader.finish()
        except TerminalError:
            pass
        finally:
            try:
                self._lease.end()
            finally:
                self._device.close()

    def fileno(self) -> int:
        return self._device.input

    def size(self) -> tuple[int, int]:
        """Return the rows and columns."""
        return self._device.size()

    # The driver's modes

    def cbreak(self) -> None:
        """Deliver each key at once. Ctrl-C and Ctrl-S keep their meaning."""
        self._change(lambda settings: modes.cbreak(settings, self._start))

    def nocbreak(self) -> None:
        """Deliver a line at a time. This also leaves half-delay mode."""
        self._change(modes.nohalfdelay)

    def raw(self) -> None:
        """Deliver each key at once, Ctrl-C and Ctrl-S too, with no translation."""
        self._change(modes.raw)

    def noraw(self) -> None:
        self._change(lambda settings: modes.noraw(settings, self._start))

    def halfdelay(self, tenths: int) -> None:
        """As `cbreak`, and `read_event` gives up after 1 to 255 tenths of a second."""
        self._change(lambda settings: modes.halfdelay(settings, tenths, self._start))

    def echo(self, on: bool = True) -> None:
        self._change(lambda settings: modes.echo(settings, on))

    def noecho(self) -> None:
        self.echo(False)

    def nl(self, on: bool = True) -> None:
        """Have the driver turn CR into LF."""
        self._change(lambda settings: modes.nl(settings, on))

    def nonl(self) -> None:
        self.nl(False)

    def qiflush(self, on: bool = True) -> None:
        """Have Ctrl-C, Ctrl-\\ and Ctrl-Z discard what is queued."""
        self._change(lambda settings: modes.qiflush(settings, on))

    def noqiflush(self) -> None:
        self.qiflush(False)

    intrflush = qiflush

    def is_cbreak(self) -> bool:
        """Tell whether keys are delivered at once, as they also are in raw and half-delay mode."""
        return not self._device.settings().has("ICANON")

    def is_raw(self) -> bool:
        return modes.line_mode(self._device.settings()) == "raw"

    def is_echo(self) -> bool:
        return self._device.settings().has("ECHO")

    def is_nl(self) -> bool:
        return self._device.settings().has("ICRNL")

    # The emulator's modes

    def keypad(self, on: bool = True) -> None:
        """Have the cursor and keypad keys send what terminfo lists. They are named either way."""
        self._has_typeahead = self._device.has_input()
        self._lease.switch("keypad", *switches.capability(self._entry, "keypad", on))
        self._keypad = bool(on)
        self._follow(self._settings)

    def meta(self, on: bool = True) -> None:
        """Deliver eight bits of each byte, or seven."""
        self._change(lambda settings: modes.meta(settings, on))
        self._lease.switch("meta", *switches.capability(self._entry, "meta", on))

    def protocol(self, name: str) -> str:
        """Ask for legacy, kitty, kitty-all or modify-other-keys, or with auto the best. Return which."""
        if name not in switches.PROTOCOL_CHOICES:
            raise UsageError(f"unknown protocol {quoted(name)}; use {', '.join(switches.PROTOCOL_CHOICES)}")
        self._lease.unswitch("protocol")
        if name == "auto":
            kinds = [reply.kind for reply in self._ask(switches.KITTY_QUERY) or []]
            # Few terminals admit to modifyOtherKeys, and those without it ignore the request.
            name = "kitty" if "keyboard_flags" in kinds else "modify-other-keys" if kinds else "legacy"
        if name != "legacy":
            self._had_reports = True
            self._lease.switch("protocol", *switches.PROTOCOLS[name])
        return name

    def mouse(self, on: bool = True) -> None:
        """Report buttons, the wheel and drags."""
        self._report("mouse", on)

    def paste(self, on: bool = True) -> None:
        """Report a paste as one event."""
        self._report("paste", on)

    def focus(self, on: bool = True) -> None:
        self._report("focus", on)

    # Reading

    def timeout(self, milliseconds: int) -> None:
        """Set how long `read_event` waits: for ever if negative."""
        self._delay = None if milliseconds < 0 else milliseconds / 1000

    def nodelay(self, on: bool = True) -> None:
        self.timeout(0 if on else -1)

    def notimeout(self, on: bool = True) -> None:
        """Wait for the rest of a sequence without limit."""
        self._reader.notimeout = on

    def set_escdelay(self, milliseconds: int) -> None:
        """Set the silence after which an Escape is a key by itself."""
        if milliseconds < 0:
            raise UsageError(f"the Escape delay is 0 or more milliseconds, not {milliseconds}")
        self._reader.escape_delay = milliseconds

    def get_escdelay(self) -> int:
        return self._reader.escape_delay

    def flushinp(self) -> None:
        """Discard what has been typed and not yet returned."""
        self._device.require_foreground()
        self._device.discard_input()
        self._reader.take_unread()

    def read_event(self, timeout: float | None = None) -> Event | None:
        """Return the next event, or None after `timeout` seconds (default: as the modes say)."""
        self._device.require_open()
        if timeout is None:
            timeout = self._halfdelay or self._delay
        while True:
            if self._has_typeahead and not self._device.has_input():
                self._has_typeahead = False
                self._follow(self._settings)
            event = self._reader.next_event(timeout)
            if event is None or not (self._has_signals and self._acts_as_signal(event)):
                return event

    def _acts_as_signal(self, event: Event) -> bool:
        """Under a key protocol the driver never sees Ctrl-C, so do what it would have done."""
        if not (isinstance(event, KeyEvent) and event.modifiers == ("ctrl",) and is_press(event)):
            return False
        if len(event.raw) == 1:  # the driver did see it, and let it through
            return False
        byte = names.control_byte(event.key)
        for name, number in _SIGNAL_KEYS.items():
            if byte and byte == self._settings.character(name):
                os.kill(0 if self._device.foreground_group() == os.getpgrp() else os.getpid(), number)
                return True
        return False

    def _change(self, mode: Callable[[Settings], Settings]) -> None:
        self._follow(self._lease.change(mode))

    def _follow(self, settings: Settings) -> None:
        self._settings = settings
        self._has_signals = settings.has("ISIG")
        minimum, tenths = settings.timing
        self._halfdelay = tenths / 10 if minimum == 0 and not settings.has("ICANON") else None
        self._decoder.configure(
            keypad=None if self._has_typeahead else self._keypad,  # those keys met an unknown mode
            erase=settings.character("erase"),
            lf_is_enter=self._lf_is_enter or settings.has("ICRNL"),
        )

    def _report(self, name: str, on: bool) -> None:
        if on:
            self._had_reports = True
            self._lease.switch(name, *switches.REPORTS[name])
        else:
            self._lease.unswitch(name)

    def _ask(self, queries: bytes, decoder: Decoder | None = None) -> list[ReplyEvent] | None:
        with signals.Deferred():  # ending now would leave the answers to the shell
            before = self._device.settings()
            self._lease.change(modes.quiet)
            try:
                return self._reader.ask(queries, decoder)
            finally:
                self._lease.change(lambda _: before)

    def _settle(self) -> None:
        """Take in the reports that were on their way when they were turned off."""
        if self._had_reports:
            # A signal may have come in the middle of a feed, so the usual decoder is left alone.
            erase = self._settings.character("erase")
            self._ask(b"", Decoder(self._entry, encoding=self._decoder.encoding, erase=erase))

    def _collect_unread(self) -> None:
        self.unread += [
            event
            for event in self._reader.take_unread()
            if is_press(event) or event.type in ("paste", "unknown", "invalid") or not self._had_reports
        ]
        self._had_reports = False
