"""How configuration files write a chord, and bytes."""

from collections.abc import Mapping
from dataclasses import dataclass

from termctl.keys import names


@dataclass(frozen=True)
class Notation:
    """A key that is not listed is a letter, a digit or F1 to F12."""

    keys: Mapping[str, str]
    modifiers: Mapping[str, str]
    function_key: str = "F"

    def spell(self, chord: names.Chord) -> tuple[list[str], str] | None:
        """Return the modifiers and the key, if the file has words for them."""
        key, bits = chord
        if names.has_case(key) and key.isupper():
            key, bits = key.lower(), bits | names.SHIFT
        held = names.modifier_names(bits)
        word = self.keys.get(key)
        if key[0] == "f" and key[1:].isdigit():
            word = self.function_key + key[1:]
        elif len(key) == 1 and key.isascii() and key.isalnum():
            word = word or key
        if word is None or not set(held) <= set(self.modifiers):
            return None
        return [self.modifiers[name] for name in held], word


def with_escapes(data: bytes, escape: str) -> str:
    return "".join(
        one if one.isalnum() or one in "[;~" else escape.format(ord(one)) for one in data.decode("ascii")
    )


def hex_escapes(data: bytes) -> str:
    return with_escapes(data, r"\x{:02x}")


def json_escapes(data: bytes) -> str:
    return with_escapes(data, r"\u{:04x}")


def _keys(spellings: str) -> dict[str, str]:
    ours = "enter tab backspace escape space up down left right home end insert delete pageup pagedown"
    return dict(zip(ours.split(), spellings.split(), strict=True))


def _modifiers(spellings: str) -> dict[str, str]:
    return dict(zip(("ctrl", "alt", "shift", "super"), spellings.split(), strict=False))


_KEYSYMS = _keys(
    "Return Tab BackSpace Escape space Up Down Left Right Home End Insert Delete Page_Up Page_Down"
)
_LOWER_CASE = _keys(
    "enter tab backspace escape space up down left right home end insert delete page_up page_down"
)
_MICROSOFT = _LOWER_CASE | {"pageup": "pageup", "pagedown": "pagedown"}
_CAPITALS = _keys(
    "Enter Tab Backspace Escape Space Up Down Left Right Home End Insert Delete PageUp PageDown"
)
_CAPITAL_LETTERS = {letter: letter.upper() for letter in "abcdefghijklmnopqrstuvwxyz"}
_DIGIT_KEYS = {digit: f"Key{digit}" for digit in "0123456789"}

KITTY = GHOSTTY = Notation(_LOWER_CASE, _modifiers("ctrl alt shift super"), "f")
# These are the names of 0.11, which later versions still take.
ALACRITTY = Notation(
    _CAPITALS | {"enter": "Return", "backspace": "Back"} | _CAPITAL_LETTERS | _DIGIT_KEYS,
    _modifiers("Control Alt Shift Super"),
)
FOOT = Notation(_KEYSYMS, _modifiers("Control Mod1 Shift Mod4"))
KONSOLE = Notation(
    _keys("Return Tab Backspace Esc Space Up Down Left Right Home End Ins Del PgUp PgDown")
    | _CAPITAL_LETTERS,
    _modifiers("Ctrl Alt Shift"),
)
URXVT = Notation(_KEYSYMS, _modifiers("C M S Mod4"))
VS_CODE = Notation(_MICROSOFT, _modifiers("ctrl alt shift meta"), "f")
WEZTERM = Notation(
    _CAPITALS | {key: f"{key.title()}Arrow" for key in ("up", "down", "left", "right")},
    _modifiers("CTRL ALT SHIFT SUPER"),
)
WINDOWS_TERMINAL = Notation(_MICROSOFT, _modifiers("ctrl alt shift win"), "f")
XTERM = Notation(_KEYSYMS, _modifiers("Ctrl Meta Shift Super"))
