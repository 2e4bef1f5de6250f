"""What kitty sends for a chord on a US keyboard, once a program has turned its keyboard protocol on."""

from termctl.keys import names, tables
from termctl.keys.names import SHIFT

# The protocol's flags.
DISAMBIGUATE, EVENT_TYPES, ALTERNATE_KEYS, ALL_KEYS, ASSOCIATED_TEXT = (1 << bit for bit in range(5))

_ACTION_CODES = {"press": "", "repeat": ":2", "release": ":3"}
_PLAIN_BYTES = {"enter": b"\r", "tab": b"\t", "backspace": b"\x7f"}  # so that `reset` can be typed
_US_UNSHIFTED = {shifted: plain for plain, shifted in names.US_SHIFTED.items()}


def modifier_parameter(modifiers: int, action: str = "press") -> str:
    return f";{modifiers + 1}{_ACTION_CODES[action]}" if modifiers or action != "press" else ""


def unshifted(key: str, modifiers: int) -> names.Chord:
    """Return the key that is pressed, with Shift among the modifiers if it takes that."""
    if key in _US_UNSHIFTED:
        return _US_UNSHIFTED[key], modifiers | SHIFT
    if names.has_case(key) and key != key.lower():
        return key.lower(), modifiers | SHIFT
    return key, modifiers


def kitty_bytes(key: str, modifiers: int, flags: int, action: str = "press") -> bytes:
    """`flags` has DISAMBIGUATE or ALL_KEYS. The result is empty if kitty sends nothing."""
    key, modifiers = unshifted(key, modifiers)
    text = "" if action == "release" else _text(key, modifiers)
    if not flags & ALL_KEYS:
        if key in tables.MODIFIER_KEYS + tables.LOCK_KEYS:
            return b""
        if text:
            return text.encode()
        if key in _PLAIN_BYTES and not modifiers:
            return _PLAIN_BYTES[key]
    parameters = modifier_parameter(modifiers, action)
    code = tables.code_of(key)
    if code is None or key in tables.KEY_LETTERS:
        return _functional_key(key, parameters)
    shifted = _shifted(key)
    alternate = f":{ord(shifted)}" if flags & ALTERNATE_KEYS and modifiers & SHIFT and shifted != key else ""
    if text and flags & ASSOCIATED_TEXT:
        parameters = f"{parameters or ';'};{ord(text)}"
    return f"\x1b[{code}{alternate}{parameters}u".encode()


def _functional_key(key: str, parameters: str) -> bytes:
    if key in tables.KEY_LETTERS and key != "f3":  # its letter would make it look like a cursor position
        return f"\x1b[{'1' if parameters else ''}{parameters}{tables.KEY_LETTERS[key]}".encode()
    return f"\x1b[{tables.KEY_NUMBERS[key]}{parameters}~".encode() if key in tables.KEY_NUMBERS else b""


def _shifted(key: str) -> str:
    return key.upper() if names.has_case(key) else names.US_SHIFTED.get(key, key)


def _text(key: str, modifiers: int) -> str:
    if modifiers & ~SHIFT:
        return ""
    if key.startswith("U+"):
        return chr(int(key[2:], 16))
    return names.typed_text(names.plain_key(_shifted(key) if modifiers else key, None)) or ""
