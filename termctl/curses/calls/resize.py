"""Changing the size of the screen or of a window (resizeterm, wresize)."""

from termctl.curses.calls import state
from termctl.curses.calls.getch import ungetch
from termctl.curses.constants import ERR, OK
from termctl.curses.screen.cells import fits_limits
from termctl.curses.screen.screen import KEY_RESIZE
from termctl.curses.screen.window import Window


def is_term_resized(lines: int, columns: int) -> bool:
    """Tell whether a size differs from the size of the current screen.

    :param lines: The new number of rows.
    :param columns: The new number of columns.
    :return: True if it differs. False if it is the same, a side is not positive, or there is no current
        screen.
    """
    screen = state.screen
    return (
        screen is not None and min(lines, columns) > 0 and (lines, columns) != (screen.rows, screen.columns)
    )


def resize_term(lines: int, columns: int) -> int:
    """Change the size that curses assumes for the current screen. The terminal itself is not resized.

    A window that spans the screen's height or width keeps spanning it, and one that is now too large shrinks.
    Pads keep their size. curses does this by itself when the terminal is resized.

    :param lines: The new number of rows.
    :param columns: The new number of columns.
    :return: `OK`, or `ERR` if the size is outside the limits of `newwin`, there is no current screen, or its
        terminal cannot be used.
    """
    if not fits_limits(lines, columns):
        return ERR
    return state.on_screen(lambda screen: screen.set_size(lines, columns))


def resizeterm(lines: int, columns: int) -> int:
    """Change the screen's size as `resize_term` does, and make the next read return `KEY_RESIZE`.

    :param lines: The new number of rows.
    :param columns: The new number of columns.
    :return: `OK`, or `ERR` in the same cases as `resize_term`.
    """
    if resize_term(lines, columns) == ERR:
        return ERR
    ungetch(KEY_RESIZE)
    return OK


def wresize(win: Window | None, lines: int, columns: int) -> int:
    """Change the size of a window. New cells are blank, and its derived windows shrink to fit.

    :param win: The window.
    :param lines: The new number of rows.
    :param columns: The new number of columns.
    :return: `OK`, or `ERR` if the size is outside the limits of `newwin`, a derived window would not fit in
        its parent, or the window is None or was deleted.
    """
    return state.on_window(
        win, lambda window, _: fits_limits(lines, columns) and window.set_size(lines, columns)
    )
