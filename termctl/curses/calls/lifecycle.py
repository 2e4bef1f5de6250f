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
    """Create and start a screen, and make it current. Raises TerminalError if the terminal is unusable."""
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
    """Start curses on a terminal of your choice, and make the new screen current.

    The screen starts in cbreak mode, with `echo` and `nl` on.

    :param term: The terminal type, or None for `$TERM`.
    :param outfd: The file object or descriptor to write to, or None for standard output.
    :param infd: The file object or descriptor to read from, or None for standard input.
    :return: The screen, or None if the terminfo entry cannot be loaded or the files cannot be used.
    """
    name = os.environ.get("TERM", "") if term is None else term
    try:
        entry = database.load(name, extended=state.setup.extended_names)
        return open_screen(entry, _descriptor(outfd, 1), _descriptor(infd, 0), state.setup)
    except (TermctlError, OSError, ValueError):
        return None


def initscr() -> Window:
    """Start curses on standard input and output, as `newterm` does.

    If there is already a current screen, it is used, and it is resumed if `endwin` had ended it. If `$TERM`
    has no usable terminfo entry, this gives a `TerminfoWarning` and uses a built-in xterm entry.

    :return: `stdscr`, the window that covers the whole screen.
    :raises TerminalError: If the terminal cannot be used, for example from a background job. The C function
        would exit the program.
    """
    sys.stdout.flush()
    screen = state.screen or newterm(None, 1, 0) or open_screen(database.resolve(None), 1, 0, state.setup)
    if screen.is_ended:
        screen.update()
    return screen.stdscr


def set_term(screen: Screen | None) -> Screen | None:
    """Make another screen the current one.

    :param screen: A screen from `newterm`, or None to have no current screen.
    :return: The screen that was current before, or None if there was none.
    """
    previous, state.screen = state.screen, screen
    return previous


def endwin() -> int:
    """Restore the terminal to the shell's modes. The next refresh resumes curses.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_screen(Screen.end)


def isendwin() -> bool:
    """Tell whether curses is suspended by `endwin`.

    :return: True from `endwin` until the next refresh. False otherwise, or if there is no current screen.
    """
    return state.screen is not None and state.screen.is_ended


def delscreen(screen: Screen | None) -> None:
    """Restore a screen's terminal, and delete the screen and its windows.

    If it was the current screen, there is no current screen afterwards.

    :param screen: The screen. If it is None or was already deleted, nothing happens.
    """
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
    """Run a function under curses, and call `endwin` afterwards, even if the function raises.

    The function runs in cbreak mode, with echo off and `keypad` on for `stdscr`. Its exceptions reach the
    caller.

    :param function: The function to call. Its first argument is `stdscr`.
    :param args: Further positional arguments for the function.
    :param kwargs: Keyword arguments for the function.
    :return: What the function returns.
    :raises TerminalError: If `initscr` cannot use the terminal.
    """
    window = initscr()
    try:
        inopts.cbreak()
        inopts.noecho()
        inopts.keypad(window, True)
        return function(window, *args, **kwargs)
    finally:
        endwin()


def def_prog_mode() -> int:
    """Save the tty driver's current settings as the program's mode, which `reset_prog_mode` restores.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_driver(lambda driver: driver.define_program_mode())


def def_shell_mode() -> int:
    """Save the tty driver's current settings as the shell's mode.

    `endwin` and `reset_shell_mode` restore that mode.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_driver(lambda driver: driver.define_shell_mode())


def reset_prog_mode() -> int:
    """Restore the program's mode: its tty driver settings, and its keypad, meta, mouse and cursor modes.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_screen(Screen.enter_program_mode)


def reset_shell_mode() -> int:
    """Restore the shell's tty driver settings, and undo the keypad mode. `reset_prog_mode` reverses this.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_screen(Screen.leave_program_mode)


def savetty() -> int:
    """Save the tty driver's current settings for `resetty`. This replaces any that were saved before.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_driver(lambda driver: driver.save())


def resetty() -> int:
    """Restore the tty driver settings that `savetty` saved.

    :return: `OK`, or `ERR` if nothing was saved, there is no current screen, or its terminal cannot be used.
    """
    return state.on_driver(lambda driver: driver.restore(driver.saved) if driver.saved else False)
