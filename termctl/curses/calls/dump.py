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
    """Save a window or a pad to a file, in the text format of ncurses 6. `getwin` loads it again.

    :param win: The window.
    :param filep: A file object or a descriptor that is open for writing. It stays open.
    :return: `OK`, or `ERR` if an argument is None, the window was deleted, or the write fails.
    """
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
    """Load the next window or pad from a file that `putwin` or ncurses 6 wrote.

    :param filep: A file object or a descriptor that is open for reading. It stays open, just after the dump.
    :return: A new window on the current screen. The result is None if there is no current screen, the file
        cannot be read, or the dump is incomplete, too large or in another format.
    """
    if state.screen is None or filep is None:
        return None
    try:
        with _binary(filep, "rb") as file:
            return state.screen.adopt(parse(file))
    except (OSError, ValueError, OverflowError):
        return None
