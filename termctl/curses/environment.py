"""What is set before a screen starts, and what can be asked of its terminal (curs_util, curs_terminfo)."""

import time

from termctl.curses import state
from termctl.curses.constants import ERR, OK
from termctl.terminfo import capnames


def filter() -> None:
    """Have later screens take one line, and never move off it."""
    state.setup.filter = True


def nofilter() -> None:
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
    time.sleep(max(ms, 0) / 1000)
    return OK


def delay_output(ms: int) -> int:
    """Pause the output: with pad characters, or with `napms` on a terminal that has none."""
    return state.on_screen(lambda screen: screen.painter.delay(min(max(ms, 0), 30000)))


def tigetflag(capname: str) -> int:
    """Return 1 or 0; -1 if the name is not that of a flag."""
    if state.screen is None or capname not in capnames.FLAGS + state.screen.entry.extended_flags:
        return -1
    return int(capname in state.screen.entry.flags)


def tigetnum(capname: str) -> int:
    """Return the number; -1 if it is absent, and -2 if the name is not that of a number."""
    screen = state.screen
    if screen is None or capname not in capnames.NUMBERS + screen.entry.extended_numbers:
        return -2
    return (screen.entry.numbers | {"lines": screen.rows, "cols": screen.columns}).get(capname, -1)


def tigetstr(capname: str) -> bytes | None:
    return state.screen.entry.strings.get(capname) if state.screen else None


def _special_character(name: str) -> int:
    driver = state.screen.driver if state.screen else None
    return (driver.shell.character(name) if driver else None) or ERR


def erasechar() -> int:
    return _special_character("erase")


def killchar() -> int:
    return _special_character("kill")
