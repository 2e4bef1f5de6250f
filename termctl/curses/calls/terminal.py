"""What a terminal is and can do (curs_termattrs, curs_terminfo, curs_beep, and `curs_set`)."""

import sys

from termctl.curses.calls import state
from termctl.curses.constants import ERR, OK
from termctl.terminfo import capnames
from termctl.terminfo.padding import without_padding
from termctl.terminfo.parameters import expand
from termctl.tty.state.emulator_modes import TERMINFO_CURSOR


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
    """Return a string capability of the screen's entry, or None if it has none."""
    return state.screen.entry.strings.get(capname) if state.screen else None


def _special_character(name: str) -> int:
    driver = state.screen.driver if state.screen else None
    return (driver.shell.character(name) if driver else None) or ERR


def erasechar() -> int:
    """Return the driver's character for erasing a character."""
    return _special_character("erase")


def killchar() -> int:
    """Return the driver's character for erasing the line."""
    return _special_character("kill")


def _wide_character(name: str) -> tuple[int, int]:
    code = _special_character(name)
    return (ERR, 0) if code == ERR else (OK, code)


def erasewchar() -> tuple[int, int]:
    """As `erasechar`, as a status and a code point."""
    return _wide_character("erase")


def killwchar() -> tuple[int, int]:
    """As `killchar`, as a status and a code point."""
    return _wide_character("kill")


def baudrate() -> int:
    """Return the output speed in bits a second."""
    return state.screen.driver.baud if state.screen and state.screen.driver else ERR


def termname() -> str | None:
    """Return the terminal type that the screen was made for."""
    return state.screen.entry.name if state.screen else None


def longname() -> str | None:
    """Return the entry's description of the terminal."""
    return state.screen.entry.description if state.screen else None


def _has(*caps: str) -> bool:
    return state.screen is not None and any(cap in state.screen.entry.strings for cap in caps)


def has_ic() -> bool:
    """Tell whether the terminal can insert and delete characters."""
    can_insert = _has("ich1", "ich") or (_has("smir") and _has("rmir"))
    return can_insert and _has("dch1", "dch")


def has_il() -> bool:
    """Tell whether the terminal can insert and delete lines."""
    return _has("il1", "il") and _has("dl1", "dl")


def _as_bytes(string: bytes | str) -> bytes:
    return string.encode() if isinstance(string, str) else string


def tparm(string: bytes | str | None, *parameters: int | bytes | str) -> bytes | None:
    """Return a capability with its parameters filled in."""
    if string is None:
        return None
    return expand(_as_bytes(string), *(one if isinstance(one, int) else _as_bytes(one) for one in parameters))


def putp(string: bytes | str | None) -> int:
    """Write a capability to standard output, without its padding."""
    if string is None:
        return ERR
    try:
        sys.stdout.flush()
        with open(1, "wb", closefd=False) as output:
            output.write(without_padding(_as_bytes(string)))
    except OSError:
        return ERR
    return OK


def beep() -> int:
    """Sound the bell, or else flash the screen."""
    return state.on_screen(lambda screen: screen.alert("bel", "flash"))


def flash() -> int:
    """Flash the screen, or else sound the bell."""
    return state.on_screen(lambda screen: screen.alert("flash", "bel"))


def curs_set(visibility: int) -> int:
    """Make the cursor invisible (0), normal (1) or very visible (2). Return what it was, or ERR."""
    screen = state.screen
    if screen is None or not _has(TERMINFO_CURSOR.capabilities.get(visibility, "")):
        return ERR
    if state.on_screen(lambda _: screen.keep_mode(TERMINFO_CURSOR, visibility)) == ERR:
        return ERR
    previous, screen.cursor_visibility = screen.cursor_visibility, visibility
    return previous
