"""`read_key` and `read_line`: open the terminal, read, and give it back, as the commands do."""

from __future__ import annotations

import os
import time
from _thread import RLock

from termctl.charset import locale_encoding
from termctl.errors import NoTerminalError
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, narrowed
from termctl.keys.prompt import prompt_text
from termctl.terminfo.database import resolve
from termctl.terminfo.entry import Entry
from termctl.tty import system
from termctl.tty.reading.console import Console
from termctl.tty.reading.key_request import KeyRequest
from termctl.tty.reading.line_request import LineRequest
from termctl.tty.reading.setup import Setup
from termctl.tty.restore.stack import ModeStack
from termctl.tty.system.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from termctl.keys.events import AnyEvent

    _Result = TypeVar("_Result")

_LONGEST_WAIT = 86400
# These choose the terminfo entry and the encoding.
_VARIABLES = ("TERM", "TERMINFO", "TERMINFO_DIRS", "LC_ALL", "LC_CTYPE", "LANG")


class _Calls:
    """What one call leaves for the next. Calls from several threads take turns."""

    def __init__(self) -> None:
        self._turn = RLock()
        self._unread: list[Event] = []  # what a call had to take from the terminal, and did not return
        self._decoding: dict[tuple[str | None, ...], tuple[Entry, Decoder]] = {}
        system.tell_of_forks(self)

    def after_fork(self) -> None:
        self._turn, self._unread, self._decoding = RLock(), [], {}

    def read(
        self, caller: str, timeout: float | None, read: Callable[[Console, float | None], _Result | None]
    ) -> _Result | None:
        """Return what `read` makes of a console and the time that is left, or None if none is."""
        began, turn = time.monotonic(), self._turn
        if not turn.acquire(timeout=-1 if timeout is None else min(max(timeout, 0), _LONGEST_WAIT)):
            return None
        try:
            console = self._open(caller)
            console.reader.put_back(self._unread)
            try:
                with console:
                    return read(console, timeout and max(timeout - (time.monotonic() - began), 0))
            finally:
                self._unread = console.unread
        finally:
            turn.release()

    def _open(self, caller: str) -> Console:
        try:
            device = Device.open()
        except NoTerminalError:
            raise NoTerminalError(f"there is no terminal here for {caller}; run the program in one") from None
        environment = tuple(map(os.environ.get, _VARIABLES))
        if environment not in self._decoding:  # loading an entry takes longer than all the rest of a call
            entry = resolve(None)
            self._decoding = {environment: (entry, Decoder(entry, encoding=locale_encoding()))}
        entry, decoder = self._decoding[environment]
        return Console(ModeStack(device, entry), decoder)


_calls = _Calls()


def read_key(timeout: float | None = None) -> AnyEvent | None:
    """Return the next key or paste, or None after `timeout` seconds. The terminal is as it was afterwards."""

    def read(console: Console, seconds: float | None) -> Event | None:
        return KeyRequest(Setup.for_single_keys(), seconds).read(console)

    return narrowed(_calls.read("read_key()", timeout, read))


def read_line(
    prompt: str = "",
    *,
    value: str = "",
    default: str | None = None,
    mask: str | None = None,
    hidden: bool = False,
    timeout: float | None = None,
    max_length: int | None = None,
) -> str | None:
    """As `Terminal.read_line`. With no terminal at all, it returns `default` if there is one."""
    request = LineRequest(
        prompt_text(prompt),
        value=value,
        default=default,
        mask=mask,
        hidden=hidden,
        timeout=timeout,
        max_length=max_length,
    )
    try:
        return _calls.read("read_line()", None, lambda console, _: request.read(console))
    except NoTerminalError:
        if default is None:
            raise
        return default
