"""`read_key` and `read_line`: open the terminal, read, and give it back, as the commands do."""

from __future__ import annotations

import os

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
from termctl.tty.reading.turns import Turns
from termctl.tty.restore.stack import ModeStack
from termctl.tty.system.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from termctl.keys.events import AnyEvent

    _Result = TypeVar("_Result")

# These choose the terminfo entry and the encoding.
_VARIABLES = ("TERM", "TERMINFO", "TERMINFO_DIRS", "LC_ALL", "LC_CTYPE", "LANG")


class _Calls:
    """What one call leaves for the next."""

    def __init__(self) -> None:
        self._unread: list[Event] = []  # what a call had to take from the terminal, and did not return
        self._decoding: dict[tuple[str | None, ...], tuple[Entry, Decoder]] = {}
        system.tell_of_forks(self)

    def after_fork(self) -> None:
        self._unread, self._decoding = [], {}

    def run(self, caller: str, read: Callable[[Console], _Result]) -> _Result:
        console = self._open(caller)
        console.reader.put_back(self._unread)
        try:
            with console:
                return read(console)
        finally:
            self._unread = console.unread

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
_turns = Turns()


def read_key(timeout: float | None = None) -> AnyEvent | None:
    """Return the next key or paste, or None after `timeout` seconds. The terminal is as it was afterwards."""

    def read(time_left: float | None) -> Event | None:
        return _calls.run("read_key()", KeyRequest(Setup.for_single_keys(), time_left).read)

    return narrowed(_turns.take(timeout, read, None))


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
        return _turns.take(
            timeout, lambda left: _calls.run("read_line()", request.within(left).read), default
        )
    except NoTerminalError:
        if default is None:
            raise
        return default
