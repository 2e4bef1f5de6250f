"""How a chord gets its one name."""

# The bits are those of the kitty protocol, which extends xterm's.
SHIFT, ALT, CTRL, SUPER, HYPER, META, CAPS_LOCK, NUM_LOCK = (1 << bit for bit in range(8))
MODIFIERS = {"ctrl": CTRL, "alt": ALT, "shift": SHIFT, "super": SUPER, "hyper": HYPER, "meta": META}

Chord = tuple[str, int]  # a key and its modifier bits

# Line separators and direction controls would break or reorder the line that shows them.
_LAYOUT_CONTROLS = "\u061c\u200e\u200f\u2028\u2029\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
# Spaces, joiners and selectors show as nothing. They are listed, so that names do not vary with Python's
# version of Unicode.
_BLANKS = (
    "\xa0\xad\u034f\u115f\u1160\u1680\u180e\u202f\u205f\u2060\u2061\u2062\u2063\u2064\u3000\u3164\ufeff\uffa0"
    "\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u200b\u200c\u200d"
)
US_SHIFTED = dict(zip("`1234567890-=[]\\;',./", '~!@#$%^&*()_+{}|:"<>?', strict=True))
_PAD_SYMBOLS = {
    "kp_add": "+",
    "kp_subtract": "-",
    "kp_multiply": "*",
    "kp_divide": "/",
    "kp_decimal": ".",
    "kp_separator": ",",
    "kp_equal": "=",
}


def is_safe(character: str) -> bool:
    """Tell whether a character can be shown as it is."""
    code = ord(character)
    return not (
        code < 0x20 or 0x7F <= code < 0xA0 or 0xD800 <= code < 0xE000 or character in _LAYOUT_CONTROLS
    )


def character_key(character: str) -> str:
    """Return the name of the key that types `character`."""
    if character == " ":
        return "space"
    return f"U+{ord(character):04X}" if _is_unseen(character) else character


def text_key(text: str) -> str:
    """Return the name of a key that types `text`, which may be several characters."""
    if len(text) == 1:
        return character_key(text)
    return "".join(f"U+{ord(one):04X}" if one == " " or _is_unseen(one) else one for one in text)


def _is_unseen(character: str) -> bool:
    is_selector = "\ufe00" <= character <= "\ufe0f" or "\U000e0000" <= character <= "\U000e0fff"
    if is_selector or character in _BLANKS:
        return True
    return not character.isprintable() and not is_safe(character)


def typed_text(key: str) -> str | None:
    """Return what a key types when no modifier is held."""
    if key == "space":
        return " "
    if key.startswith("U+"):
        return next((blank for blank in _BLANKS if character_key(blank) == key), None)
    return key if len(key) == 1 else None


def plain_key(key: str, text: str | None) -> str:
    """Return the key of the main keyboard that a key of the number pad repeats. Other keys stay."""
    if not key.startswith("kp_") or key == "kp_begin":
        return key
    if key == "kp_decimal" and text:  # a comma on many layouts
        return character_key(text[0])
    return _PAD_SYMBOLS.get(key) or key.removeprefix("kp_")


def control_chord(byte: int) -> Chord:
    """Return the chord that sends an ASCII control byte."""
    named = {0: ("space", CTRL), 9: ("tab", 0), 13: ("enter", 0), 27: ("escape", 0), 127: ("backspace", 0)}
    return named.get(byte) or (chr(byte + 0x40).lower(), CTRL)


def control_byte(key: str) -> int | None:
    """Return the byte that Ctrl makes of `key` on a terminal with no key protocol."""
    if len(key) == 1 and "@" <= key <= "z" and key != "`":
        return ord(key) & 0x1F
    return {"space": 0, "2": 0, "3": 27, "4": 28, "5": 29, "6": 30, "7": 31, "/": 31, "8": 127, "?": 127}.get(
        key
    )


def has_case(key: str) -> bool:
    """Tell whether `key` is a letter with one capital and one small form."""
    return len(key) == 1 and len(other := key.swapcase()) == 1 and other != key and other.swapcase() == key


def normalize(key: str, modifiers: int) -> Chord:
    """Write a capital as itself when alone, and as Shift and the small letter in a chord."""
    modifiers &= ~(CAPS_LOCK | NUM_LOCK)
    if modifiers and has_case(key):
        if modifiers == SHIFT:
            return key.upper(), 0
        if key != key.lower():
            return key.lower(), modifiers | SHIFT
    return key, modifiers


def without_own_modifier(key: str, modifiers: int) -> int:
    """Drop a modifier key's own bit. Terminals differ on whether pressing Shift reports Shift as held."""
    side, _, name = key.partition("_")
    if side not in ("left", "right"):
        return modifiers
    return modifiers & ~MODIFIERS.get(name.replace("control", "ctrl"), 0)


def modifier_names(modifiers: int) -> tuple[str, ...]:
    return tuple(name for name, bit in MODIFIERS.items() if modifiers & bit)


def chord_name(key: str, modifiers: int, action: str = "press") -> str:
    name = "+".join((*modifier_names(modifiers), key))
    return f"{name}:{action}" if action in ("repeat", "release") else name
