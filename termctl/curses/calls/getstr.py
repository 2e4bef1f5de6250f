"""Reading a line (curs_getstr, curs_get_wstr). Each returns OK, ERR or KEY_RESIZE, and the text so far."""

from termctl.curses.calls import state
from termctl.curses.constants import ERR
from termctl.curses.input.line_editor import LineEditor
from termctl.curses.screen.window import Window

Line = tuple[int, str]


def _read(win: Window | None, n: int, *, wide: bool) -> Line:
    screen = state.screen_of(win)
    if win is None or screen is None:
        return ERR, ""
    editor = LineEditor(win, screen, n, wide=wide)
    return editor.run(), editor.text


def wgetnstr(win: Window | None, n: int) -> Line:
    """Read a line of at most `n` bytes, and let the user edit it.

    Enter ends the line. The terminal's erase character deletes the last character, and its kill character
    deletes them all. A character that does not fit whole is refused with a beep. A byte that is not valid
    text is kept, as the `surrogateescape` error handler does. The line is shown in the window if `echo` is
    on.

    :param win: The window to echo in. Its timeout applies to each key; that of `halfdelay` does not.
    :param n: The most bytes to accept. A negative number, or one above 2,047, means 2,047.
    :return: `(status, text)`, where `text` is what was typed so far, without the line ending. The status is
        `OK` after Enter, `KEY_RESIZE` if a resize ended the read, and `ERR` where `wgetch` would return
        `ERR`, as on a timeout.
    """
    return _read(win, n, wide=False)


def wgetn_wstr(win: Window | None, n: int) -> Line:
    """Read a line of at most `n` characters, and let the user edit it.

    It works as `wgetnstr` does, but it counts characters, and refuses bytes that are not valid text.

    :param win: The window to echo in. Its timeout applies to each key; that of `halfdelay` does not.
    :param n: The most characters to accept. A negative number, or one above 2,047, means 2,047.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far.
    """
    return _read(win, n, wide=True)


def mvwgetnstr(win: Window | None, y: int, x: int, n: int) -> Line:
    """Move a window's cursor, then read a line of at most `n` bytes as `wgetnstr` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :param n: The most bytes to accept. A negative number, or one above 2,047, means 2,047.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far. If the position is
        outside the window, nothing happens and the result is `(ERR, "")`.
    """
    return wgetnstr(win, n) if win and win.place_cursor(y, x) else (ERR, "")


def mvwgetn_wstr(win: Window | None, y: int, x: int, n: int) -> Line:
    """Move a window's cursor, then read a line of at most `n` characters as `wgetn_wstr` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :param n: The most characters to accept. A negative number, or one above 2,047, means 2,047.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far. If the position is
        outside the window, nothing happens and the result is `(ERR, "")`.
    """
    return wgetn_wstr(win, n) if win and win.place_cursor(y, x) else (ERR, "")


def wgetstr(win: Window | None) -> Line:
    """Read a line as `wgetnstr` does, with the largest limit: 2,047 bytes.

    :param win: The window.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far.
    """
    return wgetnstr(win, -1)


def getstr() -> Line:
    """Call `wgetstr` on `stdscr`, to read a line of at most 2,047 bytes.

    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far.
    """
    return wgetnstr(state.stdscr(), -1)


def getnstr(n: int) -> Line:
    """Call `wgetnstr` on `stdscr`, to read a line of at most `n` bytes.

    :param n: The most bytes to accept. A negative number, or one above 2,047, means 2,047.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far.
    """
    return wgetnstr(state.stdscr(), n)


def mvwgetstr(win: Window | None, y: int, x: int) -> Line:
    """Move a window's cursor, then read a line of at most 2,047 bytes as `wgetstr` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far. If the position is
        outside the window, nothing happens and the result is `(ERR, "")`.
    """
    return mvwgetnstr(win, y, x, -1)


def mvgetstr(y: int, x: int) -> Line:
    """Move the cursor of `stdscr`, then read a line of at most 2,047 bytes as `wgetstr` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far. If the position is
        outside the window, nothing happens and the result is `(ERR, "")`.
    """
    return mvwgetnstr(state.stdscr(), y, x, -1)


def mvgetnstr(y: int, x: int, n: int) -> Line:
    """Move the cursor of `stdscr`, then read a line of at most `n` bytes as `wgetnstr` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :param n: The most bytes to accept. A negative number, or one above 2,047, means 2,047.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far. If the position is
        outside the window, nothing happens and the result is `(ERR, "")`.
    """
    return mvwgetnstr(state.stdscr(), y, x, n)


def wget_wstr(win: Window | None) -> Line:
    """Read a line as `wgetn_wstr` does, with the largest limit: 2,047 characters.

    :param win: The window.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far.
    """
    return wgetn_wstr(win, -1)


def get_wstr() -> Line:
    """Call `wget_wstr` on `stdscr`, to read a line of at most 2,047 characters.

    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far.
    """
    return wgetn_wstr(state.stdscr(), -1)


def getn_wstr(n: int) -> Line:
    """Call `wgetn_wstr` on `stdscr`, to read a line of at most `n` characters.

    :param n: The most characters to accept. A negative number, or one above 2,047, means 2,047.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far.
    """
    return wgetn_wstr(state.stdscr(), n)


def mvwget_wstr(win: Window | None, y: int, x: int) -> Line:
    """Move a window's cursor, then read a line of at most 2,047 characters as `wget_wstr` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far. If the position is
        outside the window, nothing happens and the result is `(ERR, "")`.
    """
    return mvwgetn_wstr(win, y, x, -1)


def mvget_wstr(y: int, x: int) -> Line:
    """Move the cursor of `stdscr`, then read a line of at most 2,047 characters as `wget_wstr` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far. If the position is
        outside the window, nothing happens and the result is `(ERR, "")`.
    """
    return mvwgetn_wstr(state.stdscr(), y, x, -1)


def mvgetn_wstr(y: int, x: int, n: int) -> Line:
    """Move the cursor of `stdscr`, then read a line of at most `n` characters as `wgetn_wstr` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :param n: The most characters to accept. A negative number, or one above 2,047, means 2,047.
    :return: `(status, text)`: `OK`, `ERR` or `KEY_RESIZE`, and the text typed so far. If the position is
        outside the window, nothing happens and the result is `(ERR, "")`.
    """
    return mvwgetn_wstr(state.stdscr(), y, x, n)
