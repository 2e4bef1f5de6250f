"""Options that apply to screens created later, and functions that pause (curs_util)."""

import time

from termctl.curses.calls import state
from termctl.curses.constants import OK


def filter() -> None:
    """Limit screens created later to the one line that the cursor is on.

    Call this before `initscr` or `newterm`. Such a screen has `LINES` equal to 1, and does not clear the
    terminal.
    """
    state.setup.filter = True


def nofilter() -> None:
    """Cancel `filter`, so that screens created later use the whole terminal."""
    state.setup.filter = False


def use_env(f: bool) -> None:
    """Choose where screens created later get their size from.

    :param f: True, the default, uses `$LINES` and `$COLUMNS` if they are set, and otherwise asks the tty
        driver. False uses the terminfo entry's size, unless `use_tioctl` is on.
    """
    state.setup.use_env = bool(f)


def use_tioctl(f: bool) -> None:
    """Choose whether screens created later prefer the tty driver's size to `$LINES` and `$COLUMNS`.

    :param f: True uses the driver's size. If `use_env` is also on, those variables are overwritten with that
        size where they already hold a number. The default is False.
    """
    state.setup.use_tioctl = bool(f)


def use_extended_names(enable: bool) -> int:
    """Choose whether screens created later load user-defined terminfo capabilities, such as `kUP5`.

    :param enable: True, the default, loads them.
    :return: The previous setting, as 1 or 0.
    """
    previous, state.setup.extended_names = state.setup.extended_names, bool(enable)
    return int(previous)


def napms(ms: int) -> int:
    """Sleep, after finishing any screen update that was postponed for typeahead.

    :param ms: The time in milliseconds. A negative number counts as 0.
    :return: Always `OK`.
    """
    state.on_screen(lambda screen: screen.finish_update())
    time.sleep(max(ms, 0) / 1000)
    return OK


def delay_output(ms: int) -> int:
    """Pause the output by sending pad characters.

    It sleeps instead if the terminfo entry has the `npc` flag, or the line speed is not known.

    :param ms: The time in milliseconds. It is limited to the range from 0 to 30,000.
    :return: `OK`, or `ERR` if there is no current screen or its terminal cannot be used.
    """
    return state.on_screen(lambda screen: screen.painter.delay(min(max(ms, 0), 30000)))
