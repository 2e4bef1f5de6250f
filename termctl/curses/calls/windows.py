"""Making windows, and getting them onto the screen (curs_window, curs_pad, curs_refresh)."""

from termctl.curses.calls import state
from termctl.curses.constants import ERR, OK
from termctl.curses.screen.cells import fits_limits
from termctl.curses.screen.screen import Screen
from termctl.curses.screen.window import Window


def newwin(nlines: int, ncols: int, begin_y: int, begin_x: int) -> Window | None:
    """Create a blank window on the current screen.

    A window has from 1 to 32,767 rows and columns, and at most 16,777,216 cells.

    :param nlines: The number of rows. 0 extends the window to the bottom of the screen.
    :param ncols: The number of columns. 0 extends the window to the right edge of the screen.
    :param begin_y: The screen row of its top left corner, counted from 0.
    :param begin_x: The screen column of that corner, counted from 0.
    :return: The window, or None if the position is negative, the size is outside the limits, or there is no
        current screen.
    """
    screen = state.screen
    if screen is None or min(begin_y, begin_x) < 0:
        return None
    size = nlines or screen.rows - begin_y, ncols or screen.columns - begin_x
    return screen.adopt(Window(*size, begin_y, begin_x)) if fits_limits(*size) else None


def derwin(orig: Window | None, nlines: int, ncols: int, begin_y: int, begin_x: int) -> Window | None:
    """Create a derived window, which is a view of a part of another window.

    The two share their cells, so text written in one is also in the other. The new window does not inherit
    input options such as `keypad`.

    :param orig: The parent window.
    :param nlines: The number of rows. 0 extends it to the bottom of the parent.
    :param ncols: The number of columns. 0 extends it to the right edge of the parent.
    :param begin_y: The row of its top left corner, counted from 0 within the parent.
    :param begin_x: The column of that corner, counted from 0 within the parent.
    :return: The window, or None if it would not fit in the parent, or the parent is None or was deleted.
    """
    screen = state.screen_of(orig)
    if orig is None or screen is None or min(begin_y, begin_x) < 0:
        return None
    room = orig.rows - begin_y, orig.columns - begin_x
    rows, columns = nlines or room[0], ncols or room[1]
    if not (0 < rows <= room[0] and 0 < columns <= room[1]):
        return None
    return screen.adopt(Window(rows, columns, begin_y, begin_x, orig))


def subwin(orig: Window | None, nlines: int, ncols: int, begin_y: int, begin_x: int) -> Window | None:
    """Create a derived window as `derwin` does, but give its position in screen coordinates.

    :param orig: The parent window.
    :param nlines: The number of rows. 0 extends it to the bottom of the parent.
    :param ncols: The number of columns. 0 extends it to the right edge of the parent.
    :param begin_y: The screen row of its top left corner, counted from 0.
    :param begin_x: The screen column of that corner, counted from 0.
    :return: The window, or None in the same cases as `derwin`.
    """
    return derwin(orig, nlines, ncols, begin_y - orig.top, begin_x - orig.left) if orig else None


def subpad(orig: Window | None, nlines: int, ncols: int, begin_y: int, begin_x: int) -> Window | None:
    """Create a pad that shares a part of another pad's cells, as `derwin` does for windows.

    :param orig: The parent pad.
    :param nlines: The number of rows. 0 extends it to the bottom of the parent.
    :param ncols: The number of columns. 0 extends it to the right edge of the parent.
    :param begin_y: The row of its top left corner, counted from 0 within the parent.
    :param begin_x: The column of that corner, counted from 0 within the parent.
    :return: The pad, or None if `orig` is not a pad or `derwin` would fail.
    """
    return derwin(orig, nlines, ncols, begin_y, begin_x) if is_pad(orig) else None


def mvwin(win: Window | None, y: int, x: int) -> int:
    """Move a window to another position on the screen. The next refresh draws it there.

    :param win: The window.
    :param y: The screen row for its top left corner, counted from 0.
    :param x: The screen column for that corner, counted from 0.
    :return: `OK`, or `ERR` if any part would be off the screen, or the window is a pad, is None or was
        deleted.
    """

    def move(window: Window, screen: Screen) -> bool:
        fits = 0 <= y <= screen.rows - window.rows and 0 <= x <= screen.columns - window.columns
        if window.is_pad or not fits:
            return False
        window.top, window.left = y, x
        window.touch()
        return True

    return state.on_window(win, move)


def newpad(nlines: int, ncols: int) -> Window | None:
    """Create a pad: a window with no fixed place on the screen, which may be larger than the screen.

    Call `prefresh` to show a part of it.

    :param nlines: The number of rows.
    :param ncols: The number of columns.
    :return: The pad, or None if the size is outside the limits of `newwin`, or there is no current screen.
    """
    pad = newwin(nlines, ncols, 0, 0) if min(nlines, ncols) > 0 else None
    if pad:
        pad.is_pad = True
    return pad


def delwin(win: Window | None) -> int:
    """Delete a window or a pad. This does not erase its text from the screen.

    :param win: The window.
    :return: `OK`, or `ERR` if it still has derived windows, is None, or was already deleted.
    """

    def delete(window: Window, screen: Screen) -> bool:
        if window.children:
            return False
        screen.windows.remove(window)
        if window.parent:
            window.parent.children.remove(window)
            window.parent.touch()
        return True

    return state.on_window(win, delete)


def getyx(win: Window | None) -> tuple[int, int]:
    """Return the position of a window's cursor.

    :param win: The window.
    :return: `(row, column)`, counted from 0 within the window. `(ERR, ERR)` if `win` is None.
    """
    return (win.y, win.x) if win else (ERR, ERR)


def getmaxyx(win: Window | None) -> tuple[int, int]:
    """Return the size of a window.

    :param win: The window.
    :return: `(rows, columns)`, or `(ERR, ERR)` if `win` is None.
    """
    return (win.rows, win.columns) if win else (ERR, ERR)


def getbegyx(win: Window | None) -> tuple[int, int]:
    """Return the position of a window's top left corner on the screen.

    :param win: The window.
    :return: `(row, column)`, counted from 0. `(ERR, ERR)` if `win` is None.
    """
    return (win.top, win.left) if win else (ERR, ERR)


def is_pad(win: Window | None) -> bool:
    """Tell whether a window is a pad.

    :param win: The window.
    :return: True for a pad. False for any other window, and for None.
    """
    return win is not None and win.is_pad


def touchwin(win: Window | None) -> int:
    """Mark a whole window as changed, so that its next refresh copies all of it to the screen.

    :param win: The window.
    :return: `OK`, or `ERR` if the window is None or was deleted.
    """
    return state.on_window(win, lambda window, _: window.touch())


def wnoutrefresh(win: Window | None) -> int:
    """Stage a window's changes for the next `doupdate`, without writing to the terminal.

    To refresh several windows together, call this for each one and then call `doupdate` once.

    :param win: The window.
    :return: `OK`, or `ERR` if the window is a pad, is None or was deleted.
    """
    return ERR if is_pad(win) else state.on_window(win, lambda window, screen: screen.stage_window(window))


def doupdate() -> int:
    """Write the staged changes to the terminal. After `endwin`, this also resumes curses.

    If input is waiting (see `typeahead`), the remaining lines are postponed. The next update paints them, and
    so do `endwin`, `napms`, `flushinp` and a read that is about to wait.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_screen(Screen.update)


def _update_after(staged: int, win: Window | None) -> int:
    return state.on_window(win, lambda _, screen: screen.update()) if staged == OK else ERR


def wrefresh(win: Window | None) -> int:
    """Show a window's changes on the terminal. This is `wnoutrefresh` followed by an update of its screen.

    :param win: The window.
    :return: `OK`, or `ERR` if the terminal cannot be used, or the window is a pad, is None or was deleted.
    """
    return _update_after(wnoutrefresh(win), win)


def refresh() -> int:
    """Call `wrefresh` on `stdscr`, to show its changes on the terminal.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return wrefresh(state.stdscr())


def pnoutrefresh(
    pad: Window | None, pminrow: int, pmincol: int, sminrow: int, smincol: int, smaxrow: int, smaxcol: int
) -> int:
    """Stage a part of a pad in a rectangle of the screen, for the next `doupdate`.

    Rows and columns count from 0, and a negative minimum counts as 0. The rectangle is reduced if the pad is
    too small to fill it.

    :param pad: The pad.
    :param pminrow: The first row of the pad to show.
    :param pmincol: The first column of the pad to show.
    :param sminrow: The top row of the rectangle on the screen.
    :param smincol: The left column of the rectangle.
    :param smaxrow: The bottom row of the rectangle, inclusive.
    :param smaxcol: The right column of the rectangle, inclusive.
    :return: `OK`, or `ERR` if the rectangle is empty or extends past the screen, or `pad` is not a pad or was
        deleted.
    """
    pad_y, pad_x, top, left = (max(number, 0) for number in (pminrow, pmincol, sminrow, smincol))

    def stage(window: Window, screen: Screen) -> bool:
        rows = min(smaxrow - top + 1, window.rows - pad_y)
        columns = min(smaxcol - left + 1, window.columns - pad_x)
        if not (window.is_pad and 0 < rows <= screen.rows - top and 0 < columns <= screen.columns - left):
            return False
        for row in range(rows):
            screen.stage(window, pad_y + row, pad_x, pad_x + columns, (top + row, left))
        y, x = window.y - pad_y, window.x - pad_x
        screen.finish_staging(window, (top + y, left + x) if 0 <= y < rows and 0 <= x < columns else None)
        window.top, window.left = top, left
        window.viewport = pad_y, pad_x, top, left, top + rows - 1, left + columns - 1
        return True

    return state.on_window(pad, stage)


def prefresh(
    pad: Window | None, pminrow: int, pmincol: int, sminrow: int, smincol: int, smaxrow: int, smaxcol: int
) -> int:
    """Show a part of a pad on the terminal. This is `pnoutrefresh` followed by an update of its screen.

    :param pad: The pad.
    :param pminrow: The first row of the pad to show.
    :param pmincol: The first column of the pad to show.
    :param sminrow: The top row of the rectangle on the screen.
    :param smincol: The left column of the rectangle.
    :param smaxrow: The bottom row of the rectangle, inclusive.
    :param smaxcol: The right column of the rectangle, inclusive.
    :return: `OK`, or `ERR` if `pnoutrefresh` fails or the terminal cannot be used.
    """
    return _update_after(pnoutrefresh(pad, pminrow, pmincol, sminrow, smincol, smaxrow, smaxcol), pad)
