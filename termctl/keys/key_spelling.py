"""Parse key names, in the many ways that people and other tools spell them."""

from termctl.errors import UsageError, quoted
from termctl.keys import capabilities, names, tables
from termctl.keys.codes import KEY_CAPS, KEY_CODES
from termctl.keys.names import ALT, CTRL, SHIFT, Chord

MAX_NAME = 100

NAMED_KEYS = list(
    dict.fromkeys(
        [
            *"up down left right home end insert delete pageup pagedown space".split(),
            *(f"f{number}" for number in range(1, 36)),
            *tables.CODE_KEYS.values(),
        ]
    )
)
_ENTRY_KEYS = [*capabilities.OTHER_KEYS.values(), *(f"f{number}" for number in range(64))]
_MOUSE_NAMES = [
    "mouse",
    "mouse_move",
    "mouse_leave",
    *(f"mouse_{drag}{button}" for drag in ("", "drag_") for button in tables.MOUSE_BUTTONS.values()),
]
EVENT_NAMES = ["paste", "focus_in", "focus_out", "resize", "reply", "unknown", "invalid", "timeout"]

_ALIASES = {
    "escape": "esc",
    "enter": "return ret cr",
    "backspace": "bs bspace bksp rubout",
    "delete": "del dc",
    "insert": "ins ic",
    "pageup": "pgup ppage prior",
    "pagedown": "pgdn pgdown npage",
    "space": "spc spacebar",
    "up": "uparrow arrowup",
    "down": "downarrow arrowdown",
    "left": "leftarrow arrowleft",
    "right": "rightarrow arrowright",
    "kp_add": "kpplus",
    "kp_subtract": "kpminus",
    "print_screen": "prtsc",
    "+": "plus",
    "-": "minus",
    ",": "comma",
    ".": "period",
    "/": "slash",
    "\\": "backslash bslash",
    ";": "semicolon",
    "<": "lt",
    "|": "bar",
}
_MODIFIER_WORDS = names.MODIFIERS | {
    **dict.fromkeys(("c", "ctl", "control"), CTRL),
    **dict.fromkeys(("m", "a", "opt", "option"), ALT),
    **dict.fromkeys(("d", "cmd", "command", "win"), names.SUPER),
    "s": SHIFT,
}


def _folded(word: str) -> str:
    return word.lower().replace("_", "").replace("-", "").replace(" ", "")


_WORDS: dict[str, Chord] = (
    {_folded(name): (name, 0) for name in NAMED_KEYS + _ENTRY_KEYS + _MOUSE_NAMES + EVENT_NAMES}
    | {alias: (name, 0) for name, aliases in _ALIASES.items() for alias in aliases.split()}
    | {"btab": ("tab", SHIFT), "backtab": ("tab", SHIFT), "nul": ("space", CTRL)}
)


def parse_key(spelling: str) -> str:
    """Convert a key's name from any common spelling to the one that termctl's events use.

    :param spelling: A name such as `Ctrl-C`, `C-c`, `^C`, `<M-x>`, `PgUp` or `KEY_UP`. It may end with
        `:press`, `:repeat` or `:release`. Names of other events, such as `paste`, are accepted too.
    :return: termctl's name, such as `ctrl+c`, `alt+x` or `pageup`.
    :raises UsageError: If the name is unknown, or is longer than 100 characters. For a near miss, the message
        suggests a name.
    """
    return names.chord_name(*parse_chord(spelling))


def parse_chord(spelling: str) -> tuple[str, int, str]:
    """Return the key, its modifier bits and its action."""
    if len(spelling) > MAX_NAME:
        raise UsageError(f"a key's name has at most {MAX_NAME} characters")
    text = spelling.strip(" \t\r\n").removeprefix("\ufeff") or spelling
    if len(text) > 2 and text[0] == "<" and text[-1] == ">":
        text = text[1:-1]
    action = "press"
    head, _, tail = text.rpartition(":")
    if head and tail.lower() in ("press", "repeat", "release"):
        text, action = head, tail.lower()
    words, rest = _split_modifiers(text)
    modifiers = sum({_MODIFIER_WORDS[word.lower()] for word in words})
    chord = _key(rest)
    if chord is None or (modifiers and chord[0] in EVENT_NAMES):
        raise UsageError(f"unknown key {quoted(spelling)}; {_suggestion(text)}")
    key = chord[0]
    # In `Ctrl-C` and `Alt+X`, the capital letter does not mean Shift. In Emacs's `M-X`, it does.
    if names.has_case(key) and (
        modifiers & CTRL or any(len(word) > 1 and not word.islower() for word in words)
    ):
        key = key.lower()
    return *names.normalize(key, modifiers | chord[1]), action


def is_keyboard_key(key: str) -> bool:
    return key not in (*EVENT_NAMES, *_MOUSE_NAMES, *tables.MODIFIER_KEYS, *tables.LOCK_KEYS)


def parse_press(spelling: str) -> Chord:
    key, modifiers, action = parse_chord(spelling)
    if action != "press" or not is_keyboard_key(key):
        raise UsageError(f"{quoted(spelling)} is not a key to press; give one such as ctrl+right")
    return key, modifiers


def parse_byte(spelling: str) -> int:
    """Return the single byte that a key sends, for use as one of the tty driver's special characters."""
    key, modifiers, action = parse_chord(spelling)
    byte = None
    if modifiers == CTRL:
        byte = names.control_byte(key)
    elif not modifiers:
        named = {"tab": 9, "enter": 13, "escape": 27, "space": 32, "backspace": 127}
        byte = ord(key) if len(key) == 1 and key.isascii() else named.get(key)
    if not byte or action != "press":
        raise UsageError(
            f"the driver cannot act on {quoted(spelling)}; give a key of one byte, such as ctrl+g"
        )
    return byte


def _split_modifiers(text: str) -> tuple[list[str], str]:
    words: list[str] = []
    while True:
        word = text.replace("-", "+").partition("+")[0]
        rest = text[len(word) + 1 :]
        if not rest or word.strip().lower() not in _MODIFIER_WORDS:
            return words, text
        words.append(word.strip())
        text = rest.lstrip(" ") or rest


def _key(text: str) -> Chord | None:
    if len(text) == 2 and text[0] == "^" and (text[1] == "?" or "@" <= text[1] <= "z") and text[1] != "`":
        text = chr(ord(text[1].upper()) ^ 0x40)
    elif text[:2].upper() == "U+" and 6 <= len(text) <= 8 and not text[2:].upper().strip("0123456789ABCDEF"):
        code = int(text[2:], 16)
        text = chr(code) if code <= 0x10FFFF else ""
    if len(text) == 1:
        if "\ud800" <= text < "\ue000":
            return None
        return (
            names.control_chord(ord(text)) if text < " " or text == "\x7f" else (names.character_key(text), 0)
        )
    if text.upper().startswith("KEY_"):
        cap = KEY_CAPS.get(KEY_CODES.get(text.upper(), 0), "")
        return capabilities.chord_for(cap) or _WORDS.get(_folded(text[4:]))
    return _WORDS.get(_folded(text)) or capabilities.chord_for(text)


def _suggestion(text: str) -> str:
    from difflib import get_close_matches

    *words, key = text.lower().replace("-", "+").split("+")
    modifiers = [get_close_matches(word, _MODIFIER_WORDS, 1, 0.5) for word in words]
    chord = _key(key) or next((_WORDS[word] for word in get_close_matches(_folded(key), _WORDS, 1)), None)
    if chord is None or not all(modifiers):
        return "names look like up, f5, ctrl+a or alt+shift+left"
    bits = sum({_MODIFIER_WORDS[close[0]] for close in modifiers})
    return f"did you mean {names.chord_name(*names.normalize(chord[0], chord[1] | bits))}?"


def parse_keys(spelling: str) -> list[str]:
    """Return the names in a comma-separated list such as `y,n,escape`.

    A comma that stands where a key's name is expected, as in `ctrl+,`, means the comma key.
    """
    keys = []
    item = ""
    for character in spelling:
        if character == "," and item and _split_modifiers(item + ",")[1] != ",":
            keys.append(parse_key(item))
            item = ""
        else:
            item += character
    return [*keys, parse_key(item)] if item.strip() or not keys else keys
