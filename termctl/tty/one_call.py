"""`read_key` and `read_line`. Each call opens the terminal, reads from it, and restores it."""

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

# These environment variables choose the terminfo entry and the encoding.
_VARIABLES = ("TERM", "TERMINFO", "TERMINFO_DIRS", "LC_ALL", "LC_CTYPE", "LANG")


class _Calls:
    """The state that is kept between calls: events not yet returned, and the cached entry and decoder."""

    def __init__(self) -> None:
        self._unread: list[Event] = []  # events that an earlier call read but did not return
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
    """Wait for one key, without echoing it, and restore the terminal afterwards.

    It reads from standard input if that is a terminal, and otherwise from /dev/tty. Key releases, modifier
    keys pressed alone, resizes and replies to queries are skipped. To read many keys with no echo between
    them, use `Terminal`.

    :param timeout: The most seconds to wait. None waits without limit, and 0 takes only a key that is already
        waiting.
    :return: The event, or None if the time runs out. It is usually a `KeyEvent`, but may be another type,
        such as a paste or an unknown sequence.
    :raises TerminalError: If there is no terminal, it hangs up, or this process is in the background.
    """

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
    """Read a line that the user can edit, and restore the terminal afterwards.

    It reads from standard input if that is a terminal, and otherwise from /dev/tty.

    :param prompt: The text to show before the line. Colour and style sequences work, and other control
        sequences are shown as text.
    :param value: The text that the line starts with, for the user to edit.
    :param default: The result if the user enters an empty line, the time runs out, or there is no terminal at
        all.
    :param mask: One character to show in place of each character typed, such as `*`.
    :param hidden: True shows nothing of what is typed. It overrides `mask`.
    :param timeout: The most seconds to wait for the whole line. None waits without limit.
    :param max_length: The most characters to accept, from 1 to 1,000,000. None means 1,000,000.
    :return: The line, without its line ending. None if the user presses Escape, or Ctrl-D on an empty line,
        or if the time runs out and there is no `default`.
    :raises UsageError: If `mask` is not one printable character, `max_length` is out of range, or `value` is
        longer than `max_length`.
    :raises TerminalError: If the terminal hangs up, this process is in the background, or there is no
        terminal and no `default`.
    """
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
