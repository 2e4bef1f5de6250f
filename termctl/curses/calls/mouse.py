"""The mouse (curs_mouse)."""

from termctl.curses.calls import state
from termctl.curses.calls.getch import ungetch
from termctl.curses.constants import ERR, OK
from termctl.curses.input.mouse_queue import (
    ALL_MOUSE_EVENTS,
    DEFAULT_INTERVAL,
    KEY_MOUSE,
    MEVENT,
    REPORT_MOUSE_POSITION,
    mouse_of,
)
from termctl.curses.screen.modes import MOUSE
from termctl.curses.screen.window import Window

_X10_START = b"\x1b[M"


def mousemask(newmask: int) -> tuple[int, int]:
    """Choose the mouse events that make a read return `KEY_MOUSE`.

    The window that you read from must have `keypad` on. Call `getmouse` to get each event.

    :param newmask: `BUTTON` constants, `ALL_MOUSE_EVENTS` or `REPORT_MOUSE_POSITION`, combined with `|`. 0
        turns mouse reports off.
    :return: `(granted, old)`: the mask that was set, and the previous one. `granted` is 0 if there is no
        current screen, or its terminal has no mouse or cannot be used.
    """
    screen = state.screen
    if screen is None:
        return 0, 0
    mouse, entry = mouse_of(screen), screen.entry
    old = mouse.mask
    if newmask and not mouse.is_active:
        if "kmous" not in entry.strings and any(
            "xterm" in name for name in (*entry.aliases, entry.description)
        ):
            screen.keymap.define(_X10_START, KEY_MOUSE)
        mouse.is_active = bool(screen.keymap.sequences(KEY_MOUSE))
    if not mouse.is_active:
        return 0, old
    mask = newmask & (ALL_MOUSE_EVENTS | REPORT_MOUSE_POSITION)
    if state.on_screen(lambda _: screen.keep_mode(MOUSE, True if mask else None)) == ERR:
        return 0, old
    mouse.mask = mask
    return mask, old


def has_mouse() -> bool:
    """Tell whether `mousemask` has found mouse support on the current screen.

    :return: True if it has. As in ncurses, it is always False until `mousemask` is called with a mask other
        than 0.
    """
    return state.screen is not None and mouse_of(state.screen).is_active


def getmouse() -> tuple[int, MEVENT]:
    """Take a mouse event from the queue, after a read has returned `KEY_MOUSE`.

    The queue holds up to 8 events. The newest comes first, and each further call returns the one before.

    :return: `(OK, event)`, where `event` is an `MEVENT`. If no queued event matches the mask, or there is no
        current screen, the result is `(ERR, MEVENT(-1, 0, 0, 0, 0))`.
    """
    event = mouse_of(state.screen).pop() if state.screen else None
    return (OK, event) if event else (ERR, MEVENT(-1, 0, 0, 0, 0))


def ungetmouse(event: tuple[int, int, int, int, int] | None) -> int:
    """Push a mouse event back. The next read returns `KEY_MOUSE`, and `getmouse` returns the event.

    `getmouse` skips the event if it does not match the mask.

    :param event: An `MEVENT`, or a tuple of its five fields.
    :return: `OK`, or `ERR` if `event` is None, `has_mouse` is false, or `ungetch` has no room.
    """
    if event is None or state.screen is None or not has_mouse() or ungetch(KEY_MOUSE) == ERR:
        return ERR
    mouse_of(state.screen).push(MEVENT(*event))
    return OK


def mouseinterval(erval: int) -> int:
    """Set the longest time between a press and a release that still counts as a click.

    :param erval: The time in milliseconds. A negative number leaves the setting as it is.
    :return: The previous time. With no current screen, nothing is set and the result is the default, 166.
    """
    if state.screen is None:
        return DEFAULT_INTERVAL
    old = mouse_of(state.screen).interval
    if erval >= 0:
        mouse_of(state.screen).interval = erval
    return old


def wenclose(win: Window | None, y: int, x: int) -> bool:
    """Tell whether a position on the screen is inside a window.

    :param win: The window. For a pad that has been shown, only the part last shown counts.
    :param y: The row on the screen, counted from 0.
    :param x: The column on the screen, counted from 0.
    :return: True if the position is inside. False if it is outside, or `win` is None.
    """
    if win is None:
        return False
    if win.is_pad and win.viewport[0] >= 0:
        _, _, top, left, bottom, right = win.viewport
        return top <= y <= bottom and left <= x <= right
    return 0 <= y - win.top < win.rows and 0 <= x - win.left < win.columns


def wmouse_trafo(win: Window | None, y: int, x: int, to_screen: bool) -> tuple[bool, int, int]:
    """Convert a position between window coordinates and screen coordinates.

    :param win: The window.
    :param y: The row, counted from 0.
    :param x: The column, counted from 0.
    :param to_screen: True converts from the window to the screen, and False from the screen to the window.
    :return: `(True, y, x)` with the converted position. If the position is outside the window, or `win` is
        None, the result is `(False, y, x)` with the position unchanged.
    """
    if win is None:
        return False, y, x
    top, left = win.top, win.left
    if win.is_pad and win.viewport[0] >= 0:
        first_row, first_column, top, left, _, _ = win.viewport
        top, left = top - first_row, left - first_column
    if to_screen and wenclose(win, y + top, x + left):
        return True, y + top, x + left
    if not to_screen and wenclose(win, y, x):
        return True, y - top, x - left
    return False, y, x


def mouse_trafo(y: int, x: int, to_screen: bool) -> tuple[bool, int, int]:
    """Call `wmouse_trafo` on `stdscr`, to convert a position to or from screen coordinates.

    :param y: The row, counted from 0.
    :param x: The column, counted from 0.
    :param to_screen: True converts from the window to the screen, and False from the screen to the window.
    :return: `(True, y, x)` with the converted position, or `(False, y, x)` if it is outside `stdscr`.
    """
    return wmouse_trafo(state.stdscr(), y, x, to_screen)
