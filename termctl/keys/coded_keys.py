"""Keys that are given by their code point: in the kitty protocol, and under xterm's modifyOtherKeys."""

from termctl.keys import names, tables
from termctl.keys.events import KeyEvent, key_event
from termctl.keys.names import CAPS_LOCK, NUM_LOCK, SHIFT

_LAST_LATIN = "\u024f"


def _character(code: int | None) -> str | None:
    """Return the character for a code, unless it is an ASCII control or none at all."""
    if not code or code < 0x20 or code == 0x7F or code > 0x10FFFF or 0xD800 <= code < 0xE000:
        return None
    return chr(code)


def _is_chord(modifiers: int) -> bool:
    return bool(modifiers & ~(SHIFT | CAPS_LOCK | NUM_LOCK))


def _without_character(
    raw: bytes, code: int | None, modifiers: int, action: str, text: str | None
) -> KeyEvent | None:
    if code in tables.CODE_KEYS:
        key = tables.CODE_KEYS[code]
        return key_event(raw, key, names.without_own_modifier(key, modifiers), action=action, text=text)
    if code and code < 0x20:
        key, implied = names.control_chord(code)
        return key_event(raw, key, modifiers | implied, action=action)
    return None


def modified_other_key(raw: bytes, code: int | None, modifiers: int, action: str) -> KeyEvent | None:
    """Decode a modifyOtherKeys key. `code` is what the key types, with Shift and Caps Lock applied."""
    if event := _without_character(raw, code, modifiers, action, None):
        return event
    own = _character(code)
    if own is None:
        return None
    character = own
    if names.has_case(own) and own.isupper() != bool(modifiers & SHIFT):
        modifiers |= CAPS_LOCK
    if names.has_case(own) and _is_chord(modifiers):
        character = own.lower()
    elif own != " ":
        modifiers &= ~SHIFT
    return key_event(raw, names.character_key(character), modifiers, action=action, layout_key=own)


def kitty_key(
    raw: bytes, codes: list[int | None], modifiers: int, action: str, text_codes: list[int | None]
) -> KeyEvent | None:
    """Decode a kitty key. `codes` has the unshifted key, then perhaps the shifted key and the US layout's."""
    text = "".join(_character(code) or "" for code in text_codes) or None
    if event := _without_character(raw, codes[0], modifiers, action, text):
        return event
    own, shifted, base = (_character(code) for code in [*codes, None, None][:3])
    if own is None and not (text and codes[0] == 0):  # code 0 is text with no key, from an input method
        return None
    if own == " ":
        key = own
    elif own and _is_chord(modifiers) and base and own > _LAST_LATIN:  # non-Latin: use the US key
        key = base
    elif text and (own is None or (len(text) == 1 and not _is_chord(modifiers))):
        key, modifiers = text, modifiers & ~SHIFT
    elif modifiers & SHIFT and (symbol := _shifted_symbol(own, shifted)):
        # Alt+Shift+1 is `alt+!`, since that is all a terminal with no protocol can say.
        key, modifiers = symbol, modifiers & ~SHIFT
    else:
        key = own or ""
    name = names.text_key(key)
    return key_event(
        raw, name, modifiers, action=action, text=text, layout_key=own, shifted_key=shifted, base_key=base
    )


def _shifted_symbol(own: str | None, shifted: str | None) -> str | None:
    """Return what Shift makes of a key, unless that is just its capital."""
    if shifted and own and not (names.has_case(own) and shifted.lower() == own.lower()):
        return shifted
    return own if own in names.US_SHIFTED.values() else None
