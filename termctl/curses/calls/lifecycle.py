"""Starting and ending curses, and saving its modes (curs_initscr, curs_kernel)."""

import locale
import os
import sys
from collections.abc import Callable
from typing import IO, Any, Concatenate, ParamSpec, TypeVar

from termctl.curses.calls import inopts, state
from termctl.curses.screen.screen import Screen, Setup
from termctl.curses.screen.window import Window
from termctl.errors import TermctlError
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.tty.system.device import Device

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def open_screen(entry: Entry, output: int, input: int, setup: Setup) -> Screen:
    """Make a screen the current one. Raises TerminalError."""
    device = Device.borrow(input, output)
    try:
        screen = Screen(entry, device, input, setup)
        screen.start()
    except BaseException:
        device.close()
        raise
    screen.legacy_coding = int(locale.setlocale(locale.LC_CTYPE) in ("C", "POSIX"))
    state.open_screens.append(screen)
    state.screen = screen
    return screen


def _descriptor(file: int | IO[Any] | None, default: int) -> int:
    if file is None or isinstance(file, int):
        return default if file is None else file
    file.flush()
    return file.fileno()


def newterm(term: str | None, outfd: int | IO[Any] | None, infd: int | IO[Any] | None) -> Screen | None:
    """Start curses on a terminal, in cbreak mode. None if there is no entry for `term`, or no use of it."""
    name = os.environ.get("TERM", "") if term is None else term
    try:
        entry = database.load(name, extended=state.setup.extended_names)
        return open_screen(entry, _descriptor(outfd, 1), _descriptor(infd, 0), state.setup)
    except (TermctlError, OSError, ValueError):
        return None


def initscr() -> Window:
    """Start curses on standard input and output, and return `stdscr`. Raises TerminalError where C exits."""
    sys.stdout.flush()
    screen = state.screen or newterm(None, 1, 0) or open_screen(database.resolve(None), 1, 0, state.setup)
    if screen.is_ended:
        screen.update()
    return screen.stdscr


def set_term(screen: Screen | None) -> Screen | None:
    """Make `screen` the current one, and return the one that was."""
    previous, state.screen = state.screen, screen
    return previous


def endwin() -> int:
    """Give the terminal back. A refresh takes it again."""
    return state.on_screen(Screen.end)


def isendwin() -> bool:
    """Tell whether `endwin` has been called, with no refresh since."""
    return state.screen is not None and state.screen.is_ended


def delscreen(screen: Screen | None) -> None:
    """Give the terminal back, and free the screen with its windows."""
    if screen is not None and screen in state.open_screens:
        screen.close()
        state.open_screens.remove(screen)
        if state.screen is screen:
            state.screen = None


def wrapper(
    function: Callable[Concatenate[Window, _Arguments], _Result],
    /,
    *args: _Arguments.args,
    **kwargs: _Arguments.kwargs,
) -> _Result:
    """Call `function(stdscr, ...)` in cbreak mode with no echo and the keypad on, and then `endwin`."""
    window = initscr()
    try:
        inopts.cbreak()
        inopts.noecho()
        inopts.keypad(window, True)
        return function(window, *args, **kwargs)
    finally:
        endwin()


def def_prog_mode() -> int:
    """Take the driver's present settings for the program's mode."""
    return state.on_driver(lambda driver: driver.define_program_mode())


def def_shell_mode() -> int:
    """Take the driver's present settings for those that `endwin` goes back to."""
    return state.on_driver(lambda driver: driver.define_shell_mode())


def reset_prog_mode() -> int:
    """Put the terminal in the program's mode."""
    return state.on_screen(Screen.enter_program_mode)


def reset_shell_mode() -> int:
    """Put the terminal in the shell's mode."""
    return state.on_screen(Screen.leave_program_mode)


def savetty() -> int:
    """Remember the driver's settings for `resetty`."""
    return state.on_driver(lambda driver: driver.save())


def resetty() -> int:
    """Bring back the settings that `savetty` remembered."""
    return state.on_driver(lambda driver: driver.restore(driver.saved) if driver.saved else False)
