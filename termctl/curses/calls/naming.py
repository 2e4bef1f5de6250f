"""Printable names of keys and characters (curs_util, legacy_coding)."""

import locale
import unicodedata

from termctl.curses.calls import state
from termctl.curses.constants import A_CHARTEXT, ERR
from termctl.keys import notation
from termctl.keys.codes import KEY_MAX, KEY_NAMES


def _code(character: int | str) -> int:
    return ord(character) if isinstance(character, str) else character


def _is_printable(code: int) -> bool:
    """Tell whether the locale can print a character, as iswprint does."""
    try:
        chr(code).encode(locale.nl_langinfo(locale.CODESET) or "ascii")
    except (ValueError, OverflowError, LookupError):
        return False
    return unicodedata.category(chr(code)) != "Cc"


def _is_printable_byte(byte: int) -> bool:
    try:
        return _is_printable(ord(bytes([byte]).decode(locale.nl_langinfo(locale.CODESET) or "ascii")))
    except (ValueError, LookupError):
        return False


def unctrl(ch: int | str) -> str | None:
    """Return `^A`, `~A`, `M-a` or the character itself. Attributes are ignored; None for a key code."""
    code = _code(ch)
    is_wide = isinstance(ch, str) and code > 0xFF
    if code < 0 or is_wide or 0xFF < code <= KEY_MAX:
        return None
    byte = code & A_CHARTEXT
    if state.screen and byte >= 0x80:
        level = state.screen.legacy_coding
        if level == 2 or (byte >= 0xA0 and (level == 1 or _is_printable_byte(byte))):
            return chr(byte)
    return notation.unctrl(byte)


def wunctrl(wch: int | str | None) -> str | None:
    """Return a printable form of a wide character."""
    if wch is None or wch == "":
        return None
    if isinstance(wch, int) and not 0 <= wch <= 0x10FFFF:
        return None
    text = wch if isinstance(wch, str) else chr(wch)
    return unctrl(text[0]) if text[0] < "\xa0" else text


def keyname(c: int) -> str | None:
    """Return `a`, `^A`, `M-a`, `KEY_UP` or an extended key's capability; None if the code has no name."""
    if c == ERR:
        return "-1"
    if 0 <= c <= 0xFF:
        return chr(c) if c >= 0x80 and state.screen and not state.screen.meta else notation.meta_name(c)
    return state.screen.keymap.name(c) if state.screen else KEY_NAMES.get(c)


def key_name(w: int | str) -> str | None:
    """Return the name of a wide character; None if the locale cannot print it."""
    code = _code(w)
    if 0 <= code < 0x80:
        return notation.unctrl(code)
    return chr(code) if _is_printable(code) else None


def use_legacy_coding(level: int) -> int:
    """Have `unctrl` leave 160..255 (level 1) or 128..255 (level 2) as they are. Return the level before."""
    if state.screen is None or level not in (0, 1, 2):
        return ERR
    previous, state.screen.legacy_coding = state.screen.legacy_coding, level
    return previous
