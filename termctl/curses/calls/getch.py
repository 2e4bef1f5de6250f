"""Reading keys, and putting them back (curs_getch, curs_get_wch)."""

from termctl.curses.calls import state
from termctl.curses.constants import ERR, KEY_CODE_YES, OK
from termctl.curses.input.key_reading import read_unit
from termctl.curses.input.queue import is_function_key
from termctl.curses.screen.screen import Screen
from termctl.curses.screen.window import Window
from termctl.errors import TerminalError

MAX_PUSHED_BACK = 4096


def _read(win: Window | None, *, whole_character: bool) -> list[int]:
    screen = state.screen_of(win)
    if win is None or screen is None:
        return []
    try:
        return read_unit(win, screen, whole_character=whole_character)
    except TerminalError:
        return []


def wgetch(win: Window | None) -> int:
    """Read one byte or one function key.

    The window is refreshed first if it has changed, unless it is a pad. `wtimeout`, `nodelay` and `halfdelay`
    decide how long the read waits. After `nocbreak`, it waits for a whole line and returns that a byte at a
    time. While `echo` is on, typed characters are written into the window, unless it is a pad.

    :param win: The window whose input options apply.
    :return: A byte value, a `KEY_` code if `keypad` is on, or `KEY_RESIZE` after the terminal's size has
        changed. The result is `ERR` on a timeout, at the end of the input, if the terminal cannot be used, or
        if the window is None or was deleted.
    """
    unit = _read(win, whole_character=False)
    return unit[0] if unit else ERR


def getch() -> int:
    """Call `wgetch` on `stdscr`, to read one byte or function key.

    :return: A byte value, a `KEY_` code, or `ERR` on a timeout or a failure.
    """
    return wgetch(state.stdscr())


def mvwgetch(win: Window | None, y: int, x: int) -> int:
    """Move a window's cursor, then read one byte or function key as `wgetch` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: A byte value, a `KEY_` code, or `ERR` on a timeout or a failure. If the position is outside the
        window, nothing happens and the result is `ERR`.
    """
    return wgetch(win) if win and win.place_cursor(y, x) else ERR


def mvgetch(y: int, x: int) -> int:
    """Move the cursor of `stdscr`, then read one byte or function key as `wgetch` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: A byte value, a `KEY_` code, or `ERR` on a timeout or a failure. If the position is outside the
        window, nothing happens and the result is `ERR`.
    """
    return mvwgetch(state.stdscr(), y, x)


def wget_wch(win: Window | None) -> tuple[int, int]:
    """Read one whole character or one function key. In other ways it works as `wgetch` does.

    If the time runs out in the middle of a character, its first bytes are kept for the next call.

    :param win: The window whose input options apply.
    :return: `(OK, code point)` or `(KEY_CODE_YES, key code)`. The result is `(ERR, 0)` where `wgetch` would
        return `ERR`, and for bytes that are not valid in the screen's encoding.
    """
    unit = _read(win, whole_character=True)
    screen = state.screen_of(win)
    if not unit or screen is None:
        return ERR, 0
    if is_function_key(unit[0]):
        return KEY_CODE_YES, unit[0]
    try:
        return OK, ord(bytes(unit).decode(screen.encoding)[0])
    except ValueError:
        return ERR, 0


def get_wch() -> tuple[int, int]:
    """Call `wget_wch` on `stdscr`, to read one character or function key.

    :return: `(OK, code point)`, `(KEY_CODE_YES, key code)`, or `(ERR, 0)` on a timeout or a failure.
    """
    return wget_wch(state.stdscr())


def mvwget_wch(win: Window | None, y: int, x: int) -> tuple[int, int]:
    """Move a window's cursor, then read one character or function key as `wget_wch` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: `(OK, code point)`, `(KEY_CODE_YES, key code)`, or `(ERR, 0)` on a timeout or a failure. If the
        position is outside the window, nothing happens and the result is `(ERR, 0)`.
    """
    return wget_wch(win) if win and win.place_cursor(y, x) else (ERR, 0)


def mvget_wch(y: int, x: int) -> tuple[int, int]:
    """Move the cursor of `stdscr`, then read one character or function key as `wget_wch` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: `(OK, code point)`, `(KEY_CODE_YES, key code)`, or `(ERR, 0)` on a timeout or a failure. If the
        position is outside the window, nothing happens and the result is `(ERR, 0)`.
    """
    return mvwget_wch(state.stdscr(), y, x)


def _push_back(screen: Screen, codes: list[int]) -> bool:
    if len(screen.ready) + len(codes) > MAX_PUSHED_BACK or min(codes, default=-1) < 0:
        return False
    screen.ready.extendleft(reversed(codes))
    return True


def ungetch(ch: int | str) -> int:
    """Push a key back, so that the next read on any window of the current screen returns it.

    :param ch: A byte value or a `KEY_` code. A string is passed to `unget_wch`.
    :return: `OK`, or `ERR` if there is no current screen, `ch` is negative, or more than 4,096 codes would be
        waiting.
    """
    return unget_wch(ch) if isinstance(ch, str) else state.on_screen(lambda screen: _push_back(screen, [ch]))


def unget_wch(wch: int | str) -> int:
    """Push a character back, so that the next read on any window of the current screen returns it.

    :param wch: A code point or a string. It is queued as its bytes in the screen's encoding.
    :return: `OK`, or `ERR` if there is no current screen, `wch` is empty or cannot be encoded, or more than
        4,096 codes would be waiting.
    """
    try:
        character = wch if isinstance(wch, str) else chr(wch)
        return state.on_screen(lambda screen: _push_back(screen, list(character.encode(screen.encoding))))
    except (ValueError, OverflowError):
        return ERR


def flushinp() -> int:
    """Discard all input that was typed or pushed back, and that no read has returned yet.

    It also finishes any screen update that was postponed for typeahead.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """

    def discard(screen: Screen) -> None:
        for queue in (screen.unmatched, screen.line, screen.ready):
            queue.clear()
        if screen.driver:
            screen.device.require_foreground()
            screen.device.discard_input()
            screen.driver.return_editing()
        screen.finish_update()

    return state.on_screen(discard)
