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
    """Read a line of at most `n` bytes, with erase and kill. A character is never cut."""
    return _read(win, n, wide=False)


def wgetn_wstr(win: Window | None, n: int) -> Line:
    """Read a line of at most `n` characters, with erase and kill."""
    return _read(win, n, wide=True)


def mvwgetnstr(win: Window | None, y: int, x: int, n: int) -> Line:
    """Move the window's cursor, and then do as `wgetnstr`."""
    return wgetnstr(win, n) if win and win.place_cursor(y, x) else (ERR, "")


def mvwgetn_wstr(win: Window | None, y: int, x: int, n: int) -> Line:
    """Move the window's cursor, and then do as `wgetn_wstr`."""
    return wgetn_wstr(win, n) if win and win.place_cursor(y, x) else (ERR, "")


def wgetstr(win: Window | None) -> Line:
    """As `wgetnstr`, with the largest limit."""
    return wgetnstr(win, -1)


def getstr() -> Line:
    """As `wgetstr`, on stdscr."""
    return wgetnstr(state.stdscr(), -1)


def getnstr(n: int) -> Line:
    """As `wgetnstr`, on stdscr."""
    return wgetnstr(state.stdscr(), n)


def mvwgetstr(win: Window | None, y: int, x: int) -> Line:
    """Move the window's cursor, and then do as `wgetstr`."""
    return mvwgetnstr(win, y, x, -1)


def mvgetstr(y: int, x: int) -> Line:
    """Move the cursor of stdscr, and then do as `getstr`."""
    return mvwgetnstr(state.stdscr(), y, x, -1)


def mvgetnstr(y: int, x: int, n: int) -> Line:
    """Move the cursor of stdscr, and then do as `getnstr`."""
    return mvwgetnstr(state.stdscr(), y, x, n)


def wget_wstr(win: Window | None) -> Line:
    """As `wgetn_wstr`, with the largest limit."""
    return wgetn_wstr(win, -1)


def get_wstr() -> Line:
    """As `wget_wstr`, on stdscr."""
    return wgetn_wstr(state.stdscr(), -1)


def getn_wstr(n: int) -> Line:
    """As `wgetn_wstr`, on stdscr."""
    return wgetn_wstr(state.stdscr(), n)


def mvwget_wstr(win: Window | None, y: int, x: int) -> Line:
    """Move the window's cursor, and then do as `wget_wstr`."""
    return mvwgetn_wstr(win, y, x, -1)


def mvget_wstr(y: int, x: int) -> Line:
    """Move the cursor of stdscr, and then do as `get_wstr`."""
    return mvwgetn_wstr(state.stdscr(), y, x, -1)


def mvgetn_wstr(y: int, x: int, n: int) -> Line:
    """Move the cursor of stdscr, and then do as `getn_wstr`."""
    return mvwgetn_wstr(state.stdscr(), y, x, n)
