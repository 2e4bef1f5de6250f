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
    """Choose the events that give KEY_MOUSE. Return those that can be reported, and the mask before."""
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
    """As in ncurses, it is true only after `mousemask`."""
    return state.screen is not None and mouse_of(state.screen).is_active


def getmouse() -> tuple[int, MEVENT]:
    """Return the newest event that is queued. Another call gives the one before it."""
    event = mouse_of(state.screen).pop() if state.screen else None
    return (OK, event) if event else (ERR, MEVENT(-1, 0, 0, 0, 0))


def ungetmouse(event: tuple[int, int, int, int, int] | None) -> int:
    """Make KEY_MOUSE the next thing read, with this event for `getmouse`. It needs `mousemask` first."""
    if event is None or state.screen is None or not has_mouse() or ungetch(KEY_MOUSE) == ERR:
        return ERR
    mouse_of(state.screen).push(MEVENT(*event))
    return OK


def mouseinterval(erval: int) -> int:
    """Set the most milliseconds from a press to its release in a click, unless negative. Return the old."""
    if state.screen is None:
        return DEFAULT_INTERVAL
    old = mouse_of(state.screen).interval
    if erval >= 0:
        mouse_of(state.screen).interval = erval
    return old


def wenclose(win: Window | None, y: int, x: int) -> bool:
    """Tell whether a place on the screen is in the window, or in the part of a pad that is shown."""
    if win is None:
        return False
    if win.is_pad and win.viewport[0] >= 0:
        _, _, top, left, bottom, right = win.viewport
        return top <= y <= bottom and left <= x <= right
    return 0 <= y - win.top < win.rows and 0 <= x - win.left < win.columns


def wmouse_trafo(win: Window | None, y: int, x: int, to_screen: bool) -> tuple[bool, int, int]:
    """Convert a place between the window and the screen. Outside the window: False, and the same place."""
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
    """As `wmouse_trafo`, on stdscr."""
    return wmouse_trafo(state.stdscr(), y, x, to_screen)
