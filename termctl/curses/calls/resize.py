"""Changing the size of the screen or of a window (resizeterm, wresize)."""

from termctl.curses.calls import state
from termctl.curses.calls.getch import ungetch
from termctl.curses.constants import ERR, OK
from termctl.curses.screen.cells import fits_limits
from termctl.curses.screen.screen import KEY_RESIZE
from termctl.curses.screen.window import Window


def is_term_resized(lines: int, columns: int) -> bool:
    """Tell whether `resize_term` with this size would change anything."""
    screen = state.screen
    return (
        screen is not None and min(lines, columns) > 0 and (lines, columns) != (screen.rows, screen.columns)
    )


def resize_term(lines: int, columns: int) -> int:
    """Give the screen this size. Every window but the pads follows."""
    if not fits_limits(lines, columns):
        return ERR
    return state.on_screen(lambda screen: screen.set_size(lines, columns))


def resizeterm(lines: int, columns: int) -> int:
    """As `resize_term`, and the next read gives KEY_RESIZE."""
    if resize_term(lines, columns) == ERR:
        return ERR
    ungetch(KEY_RESIZE)
    return OK


def wresize(win: Window | None, lines: int, columns: int) -> int:
    """New cells are blank. A derived window must still fit in its parent."""
    return state.on_window(
        win, lambda window, _: fits_limits(lines, columns) and window.set_size(lines, columns)
    )
