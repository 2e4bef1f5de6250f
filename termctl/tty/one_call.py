"""`read_key` and `read_line`: open the terminal, read, and give it back, as the commands do."""

from __future__ import annotations

from termctl.errors import NoTerminalError
from termctl.keys.events import Event, narrowed
from termctl.keys.prompt import prompt_text
from termctl.terminfo.database import resolve
from termctl.tty.console import Console
from termctl.tty.device import Device
from termctl.tty.key_request import KeyRequest
from termctl.tty.lease import Lease
from termctl.tty.line_request import LineRequest
from termctl.tty.setup import Setup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from termctl.keys.events import AnyEvent

    _Result = TypeVar("_Result")

_unread: list[Event] = []  # what one call had to take from the terminal, for the next


def _with_console(caller: str, read: Callable[[Console], _Result]) -> _Result:
    try:
        device = Device.open()
    except NoTerminalError:
        raise NoTerminalError(f"there is no terminal here for {caller}; run the program in one") from None
    console = Console(Lease(device), resolve(None))
    console.reader.put_back(_unread)
    try:
        with console:
            return read(console)
    finally:
        _unread[:] = console.unread


def read_key(timeout: float | None = None) -> AnyEvent | None:
    """Return the next key or paste, or None after `timeout` seconds. The terminal is as it was afterwards."""
    return narrowed(_with_console("read_key()", KeyRequest(Setup.for_single_keys(), timeout).read))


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
        return _with_console("read_line()", request.read)
    except NoTerminalError:
        if default is None:
            raise
        return default
