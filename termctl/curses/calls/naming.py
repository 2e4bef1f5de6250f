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
    """Return a printable form of a byte, such as `a`, `^A`, `~A` or `M-a`.

    For bytes from 128 up, the form depends on the locale and on `use_legacy_coding`.

    :param ch: A byte value, whose attribute bits are ignored, or a string of one character.
    :return: The printable form. None for a negative number, a number from 256 to 511, or a string whose
        character is above U+00FF. Those numbers are key codes, but also characters with colour pair 1.
    :raises TypeError: If `ch` is a string whose length is not 1.
    """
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
    """Return a printable form of any Unicode character.

    :param wch: A code point or a string.
    :return: What `unctrl` returns for a first character below U+00A0, and otherwise the text itself. None if
        `wch` is None, empty or outside the range of Unicode.
    """
    if wch is None or wch == "":
        return None
    if isinstance(wch, int) and not 0 <= wch <= 0x10FFFF:
        return None
    text = wch if isinstance(wch, str) else chr(wch)
    return unctrl(text[0]) if text[0] < "\xa0" else text


def keyname(c: int) -> str | None:
    """Return the name of a code that `getch` returned.

    :param c: A byte value or a key code.
    :return: A name such as `a`, `^A`, `M-a` or `KEY_UP`, or the capability name of a user-defined key, such
        as `kUP5`. While `meta` is off, a byte from 128 up is returned as the character with that code. `ERR`
        gives `"-1"`, and a code with no name gives None.
    """
    if c == ERR:
        return "-1"
    if 0 <= c <= 0xFF:
        return chr(c) if c >= 0x80 and state.screen and not state.screen.meta else notation.meta_name(c)
    return state.screen.keymap.name(c) if state.screen else KEY_NAMES.get(c)


def key_name(w: int | str) -> str | None:
    """Return the name of a character that `get_wch` returned. Use `keyname` for key codes.

    :param w: A code point, or a string of one character.
    :return: A name such as `^A` for an ASCII control character, and otherwise the character itself. None if
        the locale cannot print it.
    :raises TypeError: If `w` is a string whose length is not 1.
    """
    code = _code(w)
    if 0 <= code < 0x80:
        return notation.unctrl(code)
    return chr(code) if _is_printable(code) else None


def use_legacy_coding(level: int) -> int:
    """Choose which bytes from 128 up `unctrl` returns unchanged, as characters.

    :param level: 0 for those from 160 to 255 that the locale can print, 1 for all from 160 to 255, or 2 for
        all from 128 to 255.
    :return: The previous level, or `ERR` if `level` is not 0, 1 or 2, or there is no current screen.
    """
    if state.screen is None or level not in (0, 1, 2):
        return ERR
    previous, state.screen.legacy_coding = state.screen.legacy_coding, level
    return previous
