"""The input options (curs_inopts)."""

from termctl.curses.calls import state
from termctl.curses.constants import ERR, OK
from termctl.curses.screen.screen import Screen
from termctl.curses.screen.window import Window
from termctl.tty.state import driver_modes
from termctl.tty.state.emulator_modes import KEYPAD, META


def _set_on_screen(option: str, value: object) -> int:
    return state.on_screen(lambda screen: setattr(screen, option, value))


def _set_on_window(win: Window | None, option: str, value: object) -> int:
    return state.on_window(win, lambda window, _: setattr(window, option, value))


def cbreak() -> int:
    """Enter cbreak mode, in which a read gets each key as soon as it is typed.

    This ends raw mode and half-delay mode. After raw mode, the signal keys and flow control go back to the
    settings that they have in the shell's mode.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_driver(lambda driver: driver.cbreak())


def nocbreak() -> int:
    """Enter cooked mode, in which a read waits for a whole line. This also ends half-delay mode.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_driver(lambda driver: driver.nocbreak())


def raw() -> int:
    """Enter raw mode, in which a read gets each key at once and unchanged.

    Ctrl-C, Ctrl-Z and Ctrl-S arrive as ordinary keys, and Enter arrives as 13 even after `nl`.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_driver(lambda driver: driver.raw())


def noraw() -> int:
    """Leave raw mode for cooked mode, with the signal keys and flow control turned on.

    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_driver(lambda driver: driver.noraw())


def halfdelay(tenths: int) -> int:
    """Enter cbreak mode, and make reads return `ERR` if no key arrives in time.

    This limit overrides each window's own timeout. `cbreak`, `nocbreak`, `raw` and `noraw` remove it.

    :param tenths: The time to wait, from 1 to 255 tenths of a second.
    :return: `OK`, or `ERR` if `tenths` is out of range, there is no current screen, or its terminal cannot be
        used.
    """
    return state.on_driver(lambda driver: driver.cbreak(tenths)) if 1 <= tenths <= 255 else ERR


def echo() -> int:
    """Make reads write each typed character into the window. This is the default.

    curses does the echoing itself, so the tty driver's echo stays off.

    :return: `OK`, or `ERR` if there is no current screen.
    """
    return _set_on_screen("echo", True)


def noecho() -> int:
    """Stop reads from writing typed characters into the window.

    :return: `OK`, or `ERR` if there is no current screen.
    """
    return _set_on_screen("echo", False)


def nl() -> int:
    """Make `getch` return 10 (newline) for Enter, except in raw mode. This is the default.

    :return: `OK`, or `ERR` if there is no current screen.
    """
    return _set_on_screen("nl", True)


def nonl() -> int:
    """Make `getch` return 13 (carriage return) for Enter. A line in cooked mode still ends with 10.

    :return: `OK`, or `ERR` if there is no current screen.
    """
    return _set_on_screen("nl", False)


def _flush_on_interrupt(on: bool) -> int:
    return state.on_driver(lambda driver: driver.change(lambda settings: driver_modes.qiflush(settings, on)))


def intrflush(win: Window | None, bf: bool) -> int:
    """Choose whether the signal keys, such as Ctrl-C, make the tty driver discard queued input and output.

    :param win: Any window, but not None. The setting applies to the current screen's terminal.
    :param bf: True to discard, as `qiflush` does. False to keep, as `noqiflush` does.
    :return: `OK`, or `ERR` if `win` is None, there is no current screen, or its terminal cannot be used.
    """
    return ERR if win is None else _flush_on_interrupt(bf)


def qiflush() -> None:
    """Make the signal keys, such as Ctrl-C, discard the tty driver's queued input and output."""
    _flush_on_interrupt(True)


def noqiflush() -> None:
    """Make the tty driver keep its queued input and output when a signal key such as Ctrl-C is pressed."""
    _flush_on_interrupt(False)


def keypad(win: Window | None, bf: bool) -> int:
    """Choose whether reads on a window recognise function keys, such as the arrows.

    This also switches the terminal's keypad mode, so that it sends the sequences that terminfo lists.

    :param win: The window.
    :param bf: True returns one `KEY_` code for such a key. False, the default for a new window, returns the
        bytes of its sequence one by one.
    :return: `OK`, or `ERR` if the window is None or was deleted, or the terminal cannot be used.
    """

    def switch(window: Window, screen: Screen) -> None:
        window.uses_keypad = bool(bf)
        screen.switch(KEYPAD, window.uses_keypad)

    return state.on_window(win, switch)


def meta(win: Window | None, bf: bool) -> int:
    """Choose whether reads return all eight bits of each byte.

    This also switches the terminal's meta mode, if its terminfo entry has one.

    :param win: Any window of the screen. The setting applies to the whole screen.
    :param bf: True keeps eight bits, and sets the tty driver to deliver them. False clears the top bit.
    :return: `OK`, or `ERR` if the window is None or was deleted, or the terminal cannot be used.
    """

    def switch(_: Window, screen: Screen) -> None:
        screen.meta = bool(bf)
        # For seven bits the driver needs no change, because getch clears the eighth bit itself.
        if bf and screen.driver and driver_modes.meta(screen.driver.program, True) != screen.driver.program:
            screen.driver.change(lambda settings: driver_modes.meta(settings, True))
        screen.switch(META, screen.meta)

    return state.on_window(win, switch)


def nodelay(win: Window | None, bf: bool) -> int:
    """Choose whether reads on a window wait for a key. This replaces any `wtimeout`.

    :param win: The window.
    :param bf: True makes a read return `ERR` at once if no key is waiting. False makes it wait without limit.
    :return: `OK`, or `ERR` if the window is None or was deleted.
    """
    return _set_on_window(win, "delay", 0 if bf else -1)


def notimeout(win: Window | None, bf: bool) -> int:
    """Choose how long reads on a window wait for the rest of an escape sequence.

    :param win: The window.
    :param bf: True waits without limit. False, the default, waits for the delay that `set_escdelay` sets.
    :return: `OK`, or `ERR` if the window is None or was deleted.
    """
    return _set_on_window(win, "waits_for_sequences", bool(bf))


def timeout(delay: int) -> None:
    """Call `wtimeout` on `stdscr`, to set how long its reads wait for a key.

    :param delay: The time in milliseconds. 0 does not wait, and a negative number waits without limit.
    """
    wtimeout(state.stdscr(), delay)


def wtimeout(win: Window | None, delay: int) -> None:
    """Set how long reads on a window wait for a key before they return `ERR`.

    :param win: The window. If it is None or was deleted, nothing happens.
    :param delay: The time in milliseconds. 0 does not wait, and a negative number waits without limit.
    """
    _set_on_window(win, "delay", delay)


def typeahead(fd: int) -> int:
    """Choose the descriptor that a screen update checks for waiting input.

    If input is waiting there, `doupdate` postpones its painting, so that the program can handle the keys
    first. The default is the screen's input.

    :param fd: A descriptor. -1, or one that is not a terminal, turns the check off.
    :return: `OK`, or `ERR` if there is no current screen.
    """
    return _set_on_screen("typeahead_fd", fd)


def set_escdelay(ms: int) -> int:
    """Set how long a read waits for the rest of an escape sequence before it returns Escape by itself.

    The delay applies to the current screen. It also applies to screens created later, unless `$ESCDELAY` is
    set.

    :param ms: The delay in milliseconds.
    :return: `OK`, or `ERR` if `ms` is negative.
    """
    if ms < 0:
        return ERR
    state.setup.escape_delay = ms
    _set_on_screen("escape_delay", ms)
    return OK


def get_escdelay() -> int:
    """Return how long a read waits for the rest of an escape sequence.

    :return: The current screen's delay in milliseconds. With no screen, it is the last value given to
        `set_escdelay`, or 1000.
    """
    return (state.screen or state.setup).escape_delay


def is_cbreak() -> int:
    """Tell whether reads get each key as soon as it is typed.

    :return: 1 in cbreak, half-delay or raw mode, 0 otherwise, and `ERR` if there is no current screen.
    """
    return ERR if state.screen is None else int(bool(state.screen.driver and state.screen.driver.is_cbreak))


def is_raw() -> int:
    """Tell whether the current screen is in raw mode.

    :return: 1 if it is, 0 if it is not, and `ERR` if there is no current screen.
    """
    return ERR if state.screen is None else int(bool(state.screen.driver and state.screen.driver.is_raw))


def is_echo() -> int:
    """Tell whether reads write typed characters into the window.

    :return: 1 after `echo`, 0 after `noecho`, and `ERR` if there is no current screen.
    """
    return ERR if state.screen is None else int(state.screen.echo)


def is_nl() -> int:
    """Tell whether `getch` is set to return 10 for Enter.

    :return: 1 after `nl`, 0 after `nonl`, and `ERR` if there is no current screen.
    """
    return ERR if state.screen is None else int(state.screen.nl)


def is_keypad(win: Window | None) -> bool:
    """Tell whether reads on a window return `KEY_` codes for function keys.

    :param win: The window.
    :return: The setting made by `keypad`, or False if `win` is None.
    """
    return win is not None and win.uses_keypad


def is_nodelay(win: Window | None) -> bool:
    """Tell whether reads on a window are set not to wait for a key.

    :param win: The window.
    :return: True if its timeout is 0. False otherwise, or if `win` is None.
    """
    return win is not None and win.delay == 0


def is_notimeout(win: Window | None) -> bool:
    """Tell whether reads on a window wait without limit for the rest of an escape sequence.

    :param win: The window.
    :return: The setting made by `notimeout`, or False if `win` is None.
    """
    return win is not None and win.waits_for_sequences


def wgetdelay(win: Window | None) -> int:
    """Return the timeout that `wtimeout` or `nodelay` set for a window.

    :param win: The window.
    :return: The time in milliseconds, which is negative for no limit. It is 0 if `win` is None.
    """
    return win.delay if win else 0
