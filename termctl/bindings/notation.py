"""Ways of writing a key that several programs share."""

from termctl.keys import names
from termctl.keys.events import KeyEvent

COMMON_NAMES = {
    **{key: key.title() for key in "up down left right home end tab space".split()},
    **{f"f{number}": f"F{number}" for number in range(1, 13)},
}
_PREFIXES = {"ctrl": "C-", "alt": "M-", "shift": "S-"}


def escaped(raw: bytes, unsafe: str, escape: str) -> str:
    """Write printable ASCII as it is, but for `unsafe`, and every other byte by the format `escape`."""

    def spell(byte: int) -> str:
        if byte == 0x1B:
            return "\\e"
        if 0x20 <= byte < 0x7F and chr(byte) not in unsafe:
            return chr(byte)
        return escape % byte

    return "".join(map(spell, raw))


def chord_notation(event: KeyEvent, known: dict[str, str]) -> str | None:
    """Return `C-M-Right`, if the program has names for the key and its modifiers."""
    key = known.get(event.key, event.key)
    is_named = len(key) == 1 or event.key in known
    if not is_named or not key.isprintable() or set(event.modifiers) - set(_PREFIXES):
        return None
    if names.has_case(key) and event.modifiers == ("alt", "shift"):
        return f"M-{key.upper()}"
    return "".join(_PREFIXES[name] for name in event.modifiers) + key
