"""The input-mode API as an object."""

from __future__ import annotations

import os

from termctl.errors import NoTerminalError, UsageError
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, narrowed
from termctl.keys.prompt import prompt_text
from termctl.terminfo.database import resolve
from termctl.terminfo.entry import Entry
from termctl.tty.reading import queries
from termctl.tty.reading.queries import DEFAULT_TIMEOUT
from termctl.tty.reading.shared_console import SharedConsole
from termctl.tty.restore.stack import ModeStack
from termctl.tty.state import driver_modes
from termctl.tty.state.emulator_modes import KEYPAD, META, REPORTS
from termctl.tty.system.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import AsyncIterator
    from contextlib import AbstractContextManager
    from typing import IO, Any

    from termctl.keys.events import AnyEvent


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
        entry = resolve(term)
        if tty is not None and not isinstance(tty, str | int | os.PathLike):
            tty = tty.fileno()
        try:
            self._device = Device.open(tty)
        except NoTerminalError:
            raise NoTerminalError(
                "there is no terminal here; run in one, or name one: Terminal(path)"
            ) from None
        stack = ModeStack(self._device, entry, is_guarded=guardian)
        self._console = SharedConsole(stack, Decoder(entry, encoding=encoding))
        # What leaving raw mode goes back to.
        found, outer = self._console.settings, stack.outer()
        self._start = outer.first if outer and driver_modes.is_fully_raw(found) else found
        self._delay: float | None = None
        self.unread: list[Event] = self._console.unread
        """After `close`: the keys that had left the terminal but that `read_event` had not returned."""

    def __enter__(self) -> Terminal:
        self._console.__enter__()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Undo every change and let go of the terminal."""
        self._console.close()

    def released(self) -> AbstractContextManager[None]:
        """A `with` block in which the terminal is as it was found, for `input()` or another program."""
        return self._console.released()

    def fileno(self) -> int:
        return self._device.input

    def size(self) -> tuple[int, int]:
        """Return the rows and columns."""
        return self._device.size()

    # The driver's modes

    def cbreak(self) -> None:
        """Deliver each key at once. Ctrl-C and Ctrl-S keep their meaning."""
        self._console.change_driver(lambda settings: driver_modes.cbreak(settings, self._start))

    def nocbreak(self) -> None:
        """Deliver a line at a time. This also leaves half-delay mode."""
        self._console.change_driver(driver_modes.nohalfdelay)

    def raw(self) -> None:
        """Deliver each key at once, Ctrl-C and Ctrl-S too, with no translation."""
        self._console.change_driver(driver_modes.raw)

    def noraw(self) -> None:
        self._console.change_driver(lambda settings: driver_modes.noraw(settings, self._start))

    def halfdelay(self, tenths: int) -> None:
        """As `cbreak`, and `read_event` gives up after 1 to 255 tenths of a second."""
        self._console.change_driver(lambda settings: driver_modes.halfdelay(settings, tenths, self._start))

    def echo(self, on: bool = True) -> None:
        self._console.change_driver(lambda settings: driver_modes.echo(settings, on))

    def noecho(self) -> None:
        self.echo(False)

    def nl(self, on: bool = True) -> None:
        """Have the driver turn CR into LF."""
        self._console.change_driver(lambda settings: driver_modes.nl(settings, on))

    def nonl(self) -> None:
        self.nl(False)

    def qiflush(self, on: bool = True) -> None:
        """Have Ctrl-C, Ctrl-\\ and Ctrl-Z discard what is queued."""
        self._console.change_driver(lambda settings: driver_modes.qiflush(settings, on))

    def noqiflush(self) -> None:
        self.qiflush(False)

    intrflush = qiflush

    def is_cbreak(self) -> bool:
        """Tell whether keys are delivered at once, as they also are in raw and half-delay mode."""
        return not self._device.settings().has("ICANON")

    def is_raw(self) -> bool:
        return driver_modes.line_mode(self._device.settings()) == "raw"

    def is_echo(self) -> bool:
        return self._device.settings().has("ECHO")

    def is_nl(self) -> bool:
        return self._device.settings().has("ICRNL")

    # The emulator's modes

    def keypad(self, on: bool = True) -> None:
        """Have the cursor and keypad keys send what terminfo lists. They are named either way."""
        with self._console.sending_anyway({KEYPAD: on}):
            self._console.keypad(bool(on))

    def meta(self, on: bool = True) -> None:
        """Deliver eight bits of each byte, or seven."""
        self._console.change_driver(lambda settings: driver_modes.meta(settings, on))
        with self._console.sending_anyway({META: on}):
            self._console.set_modes({META: bool(on)})

    def protocol(self, name: str) -> str:
        """Ask for legacy, kitty, kitty-all or modify-other-keys, or with auto the best. Return which."""
        return self._console.protocol(name)

    def mouse(self, on: bool = True) -> None:
        """Report buttons, the wheel and drags."""
        self._report("mouse", on)

    def paste(self, on: bool = True) -> None:
        """Report a paste as one event."""
        self._report("paste", on)

    def focus(self, on: bool = True) -> None:
        self._report("focus", on)

    def _report(self, name: str, on: bool) -> None:
        with self._console.sending_anyway(REPORTS[name]):
            self._console.report(name, on)

    # Reading

    def timeout(self, milliseconds: int) -> None:
        """Set how long `read_event` waits: for ever if negative."""
        self._delay = None if milliseconds < 0 else milliseconds / 1000

    def nodelay(self, on: bool = True) -> None:
        self.timeout(0 if on else -1)

    def notimeout(self, on: bool = True) -> None:
        """Wait for the rest of a sequence without limit."""
        self._console.reader.notimeout = on

    def set_escdelay(self, milliseconds: int) -> None:
        """Set the silence after which an Escape is a key by itself."""
        if milliseconds < 0:
            raise UsageError(f"the Escape delay is 0 or more milliseconds, not {milliseconds}")
        self._console.reader.escape_delay = milliseconds

    def get_escdelay(self) -> int:
        return self._console.reader.escape_delay

    def flushinp(self) -> None:
        """Discard what has been typed and not yet returned."""
        self._console.discard_input()

    def read_event(self, timeout: float | None = None) -> AnyEvent | None:
        """Return the next event, or None after `timeout` seconds (default: as the modes say)."""
        if timeout is None:
            timeout = driver_modes.halfdelay_seconds(self._console.settings) or self._delay
        return narrowed(self._console.in_turn(timeout, self._console.read_one_event, None))

    async def next_event(self) -> AnyEvent:
        """Return the next event. It never blocks asyncio's loop, and loses nothing when it is cancelled."""
        from termctl.tty.reading.awaiting import next_event

        return await next_event(self._console)  # type: ignore[return-value]

    async def events(self) -> AsyncIterator[AnyEvent]:
        """Yield each event, as `next_event` returns them."""
        while True:
            yield await self.next_event()

    def read_line(
        self,
        prompt: str = "",
        *,
        value: str = "",
        default: str | None = None,
        mask: str | None = None,
        hidden: bool = False,
        timeout: float | None = None,
        max_length: int | None = None,
    ) -> str | None:
        """Read a line with editing, in any mode. None means Escape, Ctrl-D on no text, or a timeout."""
        from termctl.tty.reading.line_request import LineRequest

        request = LineRequest(
            prompt_text(prompt),
            value=value,
            default=default,
            mask=mask,
            hidden=hidden,
            timeout=timeout,
            max_length=max_length,
        )
        return self._console.in_turn(timeout, lambda left: request.within(left).read(self._console), default)

    # Asking. Each returns None if the terminal cannot answer. Keys met on the way come from the next read.

    def query_cursor(self, timeout: float = DEFAULT_TIMEOUT) -> tuple[int, int] | None:
        """Return the row and the column, counted from 1."""
        return queries.cursor(self._console, timeout)

    def query_size(self, timeout: float = DEFAULT_TIMEOUT) -> tuple[int, int] | None:
        """As `size`, and the terminal is asked if the driver does not know."""
        return queries.size(self._console, timeout)

    def query_background(self, timeout: float = DEFAULT_TIMEOUT) -> str | None:
        """Return a colour such as `#1e1e2e`."""
        return queries.background(self._console, timeout)

    def query_foreground(self, timeout: float = DEFAULT_TIMEOUT) -> str | None:
        return queries.foreground(self._console, timeout)

    def query_theme(self, timeout: float = DEFAULT_TIMEOUT) -> str | None:
        """Return `dark` or `light`. If the terminal cannot say, `$COLORFGBG` may."""
        answer = queries.theme(self._console, timeout)
        return answer[0] if answer else None

    def query_name(self, timeout: float = DEFAULT_TIMEOUT) -> str | None:
        """Return what the terminal calls itself."""
        return queries.name(self._console, timeout)

    def query_protocol(self, timeout: float = DEFAULT_TIMEOUT) -> str:
        """Return what `protocol("auto")` would choose."""
        return queries.protocol(self._console, timeout)
