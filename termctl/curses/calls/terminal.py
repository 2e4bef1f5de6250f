"""What a terminal is and can do (curs_termattrs, curs_terminfo, curs_beep, and `curs_set`)."""

import sys

from termctl.curses.calls import state
from termctl.curses.constants import ERR, OK
from termctl.terminfo import capnames
from termctl.terminfo.padding import without_padding
from termctl.terminfo.parameters import expand
from termctl.tty.state.emulator_modes import TERMINFO_CURSOR


def tigetflag(capname: str) -> int:
    """Look up a boolean capability in the current screen's terminfo entry.

    :param capname: The capability's short name, such as `am`.
    :return: 1 if the entry has it, and 0 if not. -1 if the name is not that of a boolean capability, or there
        is no current screen.
    """
    if state.screen is None or capname not in capnames.FLAGS + state.screen.entry.extended_flags:
        return -1
    return int(capname in state.screen.entry.flags)


def tigetnum(capname: str) -> int:
    """Look up a numeric capability in the current screen's terminfo entry.

    :param capname: The capability's short name, such as `colors`. `lines` and `cols` give the screen's
        current size.
    :return: The number, or -1 if the entry lacks it. -2 if the name is not that of a numeric capability, or
        there is no current screen.
    """
    screen = state.screen
    if screen is None or capname not in capnames.NUMBERS + screen.entry.extended_numbers:
        return -2
    return (screen.entry.numbers | {"lines": screen.rows, "cols": screen.columns}).get(capname, -1)


def tigetstr(capname: str) -> bytes | None:
    """Look up a string capability in the current screen's terminfo entry.

    :param capname: The capability's short name, such as `cup`.
    :return: The string, ready for `tparm` or `putp`. None if the entry lacks it, or there is no current
        screen.
    """
    return state.screen.entry.strings.get(capname) if state.screen else None


def _special_character(name: str) -> int:
    driver = state.screen.driver if state.screen else None
    return (driver.shell.character(name) if driver else None) or ERR


def erasechar() -> int:
    """Return the terminal's erase character, which deletes the last character typed.

    :return: Its byte value in the shell's mode, or `ERR` if it is disabled or there is no terminal.
    """
    return _special_character("erase")


def killchar() -> int:
    """Return the terminal's kill character, which deletes the whole line being typed.

    :return: Its byte value in the shell's mode, or `ERR` if it is disabled or there is no terminal.
    """
    return _special_character("kill")


def _wide_character(name: str) -> tuple[int, int]:
    code = _special_character(name)
    return (ERR, 0) if code == ERR else (OK, code)


def erasewchar() -> tuple[int, int]:
    """Return the terminal's erase character, with a status.

    :return: `(OK, code point)`, or `(ERR, 0)` where `erasechar` returns `ERR`.
    """
    return _wide_character("erase")


def killwchar() -> tuple[int, int]:
    """Return the terminal's kill character, with a status.

    :return: `(OK, code point)`, or `(ERR, 0)` where `killchar` returns `ERR`.
    """
    return _wide_character("kill")


def baudrate() -> int:
    """Return the terminal's output speed.

    :return: The speed in bits per second, 0 if it is not known, or `ERR` if there is no terminal.
    """
    return state.screen.driver.baud if state.screen and state.screen.driver else ERR


def termname() -> str | None:
    """Return the current screen's terminal type.

    :return: A name such as `xterm-256color`, or None if there is no current screen.
    """
    return state.screen.entry.name if state.screen else None


def longname() -> str | None:
    """Return the description of the terminal in its terminfo entry.

    :return: The description, or None if there is no current screen.
    """
    return state.screen.entry.description if state.screen else None


def _has(*caps: str) -> bool:
    return state.screen is not None and any(cap in state.screen.entry.strings for cap in caps)


def has_ic() -> bool:
    """Tell whether the terminal can insert and delete characters.

    :return: True if the current screen's terminfo entry has capabilities for both.
    """
    can_insert = _has("ich1", "ich") or (_has("smir") and _has("rmir"))
    return can_insert and _has("dch1", "dch")


def has_il() -> bool:
    """Tell whether the terminal can insert and delete lines.

    :return: True if the current screen's terminfo entry has capabilities for both.
    """
    return _has("il1", "il") and _has("dl1", "dl")


def _as_bytes(string: bytes | str) -> bytes:
    return string.encode() if isinstance(string, str) else string


def tparm(string: bytes | str | None, *parameters: int | bytes | str) -> bytes | None:
    """Fill in the parameters of a string capability. This needs no screen.

    :param string: The capability, usually from `tigetstr`.
    :param parameters: Its parameters in order, such as the row and column for `cup`. Missing ones count as 0.
    :return: The bytes, still with any padding marks such as `$<5>`. None if `string` is None.
    """
    if string is None:
        return None
    return expand(_as_bytes(string), *(one if isinstance(one, int) else _as_bytes(one) for one in parameters))


def putp(string: bytes | str | None) -> int:
    """Write a capability to standard output, leaving out padding marks such as `$<5>`.

    :param string: The capability, usually from `tigetstr` or `tparm`.
    :return: `OK`, or `ERR` if `string` is None or the write fails.
    """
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
    """Sound the terminal's bell. If it has no bell, flash the screen.

    :return: `OK`, or `ERR` if the terminal can do neither or cannot be used, or there is no current screen.
    """
    return state.on_screen(lambda screen: screen.alert("bel", "flash"))


def flash() -> int:
    """Flash the screen. If the terminal cannot flash, sound its bell.

    :return: `OK`, or `ERR` if the terminal can do neither or cannot be used, or there is no current screen.
    """
    return state.on_screen(lambda screen: screen.alert("flash", "bel"))


def curs_set(visibility: int) -> int:
    """Set how visible the cursor is. `endwin` undoes this until curses resumes.

    :param visibility: 0 for invisible, 1 for normal, or 2 for very visible.
    :return: The previous visibility. `ERR` if the terminal lacks the one requested or cannot be used, or
        there is no current screen.
    """
    screen = state.screen
    if screen is None or not _has(TERMINFO_CURSOR.capabilities.get(visibility, "")):
        return ERR
    if state.on_screen(lambda _: screen.keep_mode(TERMINFO_CURSOR, visibility)) == ERR:
        return ERR
    previous, screen.cursor_visibility = screen.cursor_visibility, visibility
    return previous
