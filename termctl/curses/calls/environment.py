"""What is set before a screen starts, and pauses (curs_util)."""

import time

from termctl.curses.calls import state
from termctl.curses.constants import OK


def filter() -> None:
    """Have later screens take one line, and never move off it."""
    state.setup.filter = True


def nofilter() -> None:
    """Have the next screen be a whole one again, after `filter`."""
    state.setup.filter = False


def use_env(f: bool) -> None:
    """Have later screens take their size from the system and from $LINES and $COLUMNS, or not."""
    state.setup.use_env = bool(f)


def use_tioctl(f: bool) -> None:
    """Have the system's size win over $LINES and $COLUMNS in later screens."""
    state.setup.use_tioctl = bool(f)


def use_extended_names(enable: bool) -> int:
    """Have later screens load user-defined capabilities, or not. Return the setting before."""
    previous, state.setup.extended_names = state.setup.extended_names, bool(enable)
    return int(previous)


def napms(ms: int) -> int:
    """Sleep for `ms` milliseconds."""
    state.on_screen(lambda screen: screen.finish_update())
    time.sleep(max(ms, 0) / 1000)
    return OK


def delay_output(ms: int) -> int:
    """Pause the output: with pad characters, or with `napms` on a terminal that has none."""
    return state.on_screen(lambda screen: screen.painter.delay(min(max(ms, 0), 30000)))
