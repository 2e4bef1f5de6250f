"""The global state of curses: the current screen, and the options for screens created later."""

from collections.abc import Callable

from termctl.curses.constants import ERR, OK
from termctl.curses.screen.driver import Driver
from termctl.curses.screen.screen import Screen, Setup
from termctl.curses.screen.window import Window
from termctl.errors import TerminalError

screen: Screen | None = None
open_screens: list[Screen] = []
setup = Setup()


def stdscr() -> Window | None:
    return screen.stdscr if screen else None


def screen_of(window: Window | None) -> Screen | None:
    """Return the screen that a window belongs to, or None if the window or its screen was deleted."""
    return next((one for one in open_screens if window in one.windows), None)


def _attempt(action: Callable[[], object]) -> int:
    """Run `action`. Return ERR if it returns False or raises TerminalError, and otherwise OK."""
    try:
        return ERR if action() is False else OK
    except TerminalError:
        return ERR


def on_screen(action: Callable[[Screen], object]) -> int:
    current = screen
    return _attempt(lambda: action(current)) if current else ERR


def on_driver(action: Callable[[Driver], object]) -> int:
    return on_screen(lambda current: action(current.driver) if current.driver else False)


def on_window(window: Window | None, action: Callable[[Window, Screen], object]) -> int:
    own = screen_of(window)
    if window is None or own is None:
        return ERR
    return _attempt(lambda: action(window, own))
