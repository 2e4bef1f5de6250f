"""Making windows, and getting them onto the screen (curs_window, curs_pad, curs_refresh)."""

from termctl.curses.calls import state
from termctl.curses.constants import ERR, OK
from termctl.curses.screen.cells import fits_limits
from termctl.curses.screen.screen import Screen
from termctl.curses.screen.window import Window


def newwin(nlines: int, ncols: int, begin_y: int, begin_x: int) -> Window | None:
    """A size of 0 reaches to the screen's edge."""
    screen = state.screen
    if screen is None or min(begin_y, begin_x) < 0:
        return None
    size = nlines or screen.rows - begin_y, ncols or screen.columns - begin_x
    return screen.adopt(Window(*size, begin_y, begin_x)) if fits_limits(*size) else None


def derwin(orig: Window | None, nlines: int, ncols: int, begin_y: int, begin_x: int) -> Window | None:
    """Return a window onto a part of `orig`. They share their cells, but no input option."""
    screen = state.screen_of(orig)
    if orig is None or screen is None or min(begin_y, begin_x) < 0:
        return None
    room = orig.rows - begin_y, orig.columns - begin_x
    rows, columns = nlines or room[0], ncols or room[1]
    if not (0 < rows <= room[0] and 0 < columns <= room[1]):
        return None
    return screen.adopt(Window(rows, columns, begin_y, begin_x, orig))


def subwin(orig: Window | None, nlines: int, ncols: int, begin_y: int, begin_x: int) -> Window | None:
    """As `derwin`, with the place counted on the screen."""
    return derwin(orig, nlines, ncols, begin_y - orig.top, begin_x - orig.left) if orig else None


def subpad(orig: Window | None, nlines: int, ncols: int, begin_y: int, begin_x: int) -> Window | None:
    """Return a pad that shares a part of the cells of `orig`."""
    return derwin(orig, nlines, ncols, begin_y, begin_x) if is_pad(orig) else None


def mvwin(win: Window | None, y: int, x: int) -> int:
    """Move a window on the screen. All of it must stay there."""

    def move(window: Window, screen: Screen) -> bool:
        fits = 0 <= y <= screen.rows - window.rows and 0 <= x <= screen.columns - window.columns
        if window.is_pad or not fits:
            return False
        window.top, window.left = y, x
        window.touch()
        return True

    return state.on_window(win, move)


def newpad(nlines: int, ncols: int) -> Window | None:
    """Return a window of any size that has no place on the screen until `prefresh`."""
    pad = newwin(nlines, ncols, 0, 0) if min(nlines, ncols) > 0 else None
    if pad:
        pad.is_pad = True
    return pad


def delwin(win: Window | None) -> int:
    """Its derived windows must go first."""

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
    """Return the cursor's row and column in the window."""
    return (win.y, win.x) if win else (ERR, ERR)


def getmaxyx(win: Window | None) -> tuple[int, int]:
    """Return the window's rows and columns."""
    return (win.rows, win.columns) if win else (ERR, ERR)


def getbegyx(win: Window | None) -> tuple[int, int]:
    """Return the place on the screen of the window's first cell."""
    return (win.top, win.left) if win else (ERR, ERR)


def is_pad(win: Window | None) -> bool:
    """Tell whether the window is a pad."""
    return win is not None and win.is_pad


def touchwin(win: Window | None) -> int:
    """Have the next refresh take the whole window as changed."""
    return state.on_window(win, lambda window, _: window.touch())


def wnoutrefresh(win: Window | None) -> int:
    """Stage the window's changes for the next `doupdate`."""
    return ERR if is_pad(win) else state.on_window(win, lambda window, screen: screen.stage_window(window))


def doupdate() -> int:
    """Paint the lines that changed. If keys are waiting, leave the rest to the next call."""
    return state.on_screen(Screen.update)


def _update_after(staged: int, win: Window | None) -> int:
    return state.on_window(win, lambda _, screen: screen.update()) if staged == OK else ERR


def wrefresh(win: Window | None) -> int:
    """Bring the terminal up to date with the window's changes."""
    return _update_after(wnoutrefresh(win), win)


def refresh() -> int:
    """As `wrefresh`, on stdscr."""
    return wrefresh(state.stdscr())


def pnoutrefresh(
    pad: Window | None, pminrow: int, pmincol: int, sminrow: int, smincol: int, smaxrow: int, smaxcol: int
) -> int:
    """Stage the part of a pad from (pminrow, pmincol) into a rectangle of the screen."""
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
    """As `pnoutrefresh`, and then `doupdate`."""
    return _update_after(pnoutrefresh(pad, pminrow, pmincol, sminrow, smincol, smaxrow, smaxcol), pad)
