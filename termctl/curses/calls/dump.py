"""Writing a window to a file, and reading it back (curs_util)."""

from contextlib import AbstractContextManager, nullcontext
from typing import IO, Any

from termctl.curses.calls import state
from termctl.curses.constants import ERR, OK
from termctl.curses.screen.dump import dumped, parse
from termctl.curses.screen.window import Window


def _binary(file: int | IO[Any], mode: str) -> AbstractContextManager[IO[bytes]]:
    if isinstance(file, int):
        return open(file, mode, buffering=0 if mode == "rb" else -1, closefd=False)
    file.flush()
    return nullcontext(getattr(file, "buffer", file))


def putwin(win: Window | None, filep: int | IO[Any] | None) -> int:
    """Write a window or a pad to a binary file or a descriptor."""
    if win is None or state.screen_of(win) is None or filep is None:
        return ERR
    try:
        with _binary(filep, "wb") as file:
            file.write(dumped(win))
            file.flush()
    except (OSError, ValueError, TypeError):
        return ERR
    return OK


def getwin(filep: int | IO[Any] | None) -> Window | None:
    """Return the next window or pad in a file; None if the dump is cut off, foreign or too large."""
    if state.screen is None or filep is None:
        return None
    try:
        with _binary(filep, "rb") as file:
            return state.screen.adopt(parse(file))
    except (OSError, ValueError, OverflowError):
        return None
