"""Find what a program asks of the terminal among all that it draws. There is no descriptor and no clock."""

import re
from dataclasses import dataclass

# Each has a bounded length, begins with its only Escape, and is the start of no other. So all that has to
# be kept between two pieces is a short tail, and a sequence that never ends costs nothing.
_LONGEST = 160
_SEQUENCE = re.compile(
    rb"\x1b(?:\[([?>=<]?)([0-9;]{0,128})([hlucnqt]|\$p)|\[([>?])([0-9;]{0,8})m|([=>c])"
    rb"|\](1[012]|4;[0-9]{1,3}|52;[a-z0-9]{0,9});\?|P([+$])q)"
)
_STRING_QUERIES = {
    "10": "foreground",
    "11": "background",
    "12": "cursor-colour",
    "4": "palette",
    "52": "clipboard",
}
_DEVICE_QUERIES = {"+": "capability", "$": "setting"}
# By the marker, the first number and the final byte.
_QUERIES = {
    ("", 0, "c"): "attributes",
    (">", 0, "c"): "version",
    ("=", 0, "c"): "unit",
    (">", 0, "q"): "name",
    ("?", 0, "u"): "kitty-protocol",
    ("?", 4, "m"): "modify-other-keys",
    ("", 5, "n"): "status",
    ("", 6, "n"): "position",
    ("?", 6, "n"): "position",
    ("?", 996, "n"): "theme",
    **{("", number, "t"): "size" for number in (14, 16, 18, 19)},
}
_KITTY_ACTIONS = {">": "push", "<": "pop", "=": "set"}


@dataclass(frozen=True)
class SetMode:
    number: str  # as in `emulator_modes`
    on: bool


@dataclass(frozen=True)
class KittyFlags:
    action: str  # push, pop or set
    number: int
    how: int = 1  # for set: 1 replaces the flags, 2 adds to them, and 3 takes from them


@dataclass(frozen=True)
class ModifyOtherKeys:
    level: int


@dataclass(frozen=True)
class FullReset:
    pass


@dataclass(frozen=True)
class Query:
    name: str
    raw: bytes


Request = SetMode | KittyFlags | ModifyOtherKeys | FullReset | Query


class OutputParser:
    """It gives the same requests however the bytes are split."""

    def __init__(self) -> None:
        self.tail = b""

    def feed(self, data: bytes) -> list[Request]:
        data = self.tail + data
        requests: list[Request] = []
        end = 0
        for match in _SEQUENCE.finditer(data):
            requests += _interpret(match)
            end = match.end()
        start = data.rfind(b"\x1b", max(end, len(data) - _LONGEST))
        self.tail = data[start:] if start >= 0 else b""
        return requests


def _interpret(match: re.Match[bytes]) -> list[Request]:
    marker, digits, final, key_marker, key_digits, letter, colour, device = (
        None if group is None else group.decode() for group in match.groups()
    )
    if letter:
        return [FullReset() if letter == "c" else SetMode("?66", letter == "=")]
    if colour:
        return [Query(_STRING_QUERIES[colour.partition(";")[0]], match[0])]
    if device:
        return [Query(_DEVICE_QUERIES[device], match[0])]
    if key_marker:
        return _control_sequence(match[0], key_marker, key_digits or "", "m")
    return _control_sequence(match[0], marker or "", digits or "", final or "")


def _control_sequence(raw: bytes, marker: str, digits: str, final: str) -> list[Request]:
    numbers = [int(number or 0) for number in digits.split(";")]
    first, second = (*numbers, 0)[:2]
    if final in "hl" and marker in ("", "?"):
        return [SetMode(f"{marker}{number}", final == "h") for number in numbers]
    if final == "u" and marker in _KITTY_ACTIONS:
        return [KittyFlags(_KITTY_ACTIONS[marker], first, second or 1)]
    if marker == ">" and final in "mn" and (first == 4 or not digits):
        return [ModifyOtherKeys(second if final == "m" else 0)]
    if final == "$p":
        return [Query(f"mode {marker}{first}", raw)]
    name = _QUERIES.get((marker, first, final))
    return [Query(name, raw)] if name else []
