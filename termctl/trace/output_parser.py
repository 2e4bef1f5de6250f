"""Find what a program asks of the terminal among all that it draws. There is no descriptor and no clock.

The meaning of each sequence is that in xterm's "Control Sequences".
"""

import functools
import re
from dataclasses import dataclass
from enum import Enum, auto

from termctl.trace.sequences import WholeSequences

# The first line passes over the commonest drawing at once, which makes this ten times as fast.
_REQUEST = re.compile(
    rb"""\x1b (?! \[ [0-9;]* [mHK] | \( )
              (?: \[ (?P<marker> [?>=<]? ) (?P<numbers> [0-9;]{0,128} )
                     (?P<final> [hlucnqtrsgiW] | [$!"]p | \#[{}pq] )
                | \[ (?P<key_marker> [?>] ) (?P<key_numbers> [0-9;]{0,8} ) m
                | \] (?P<subject> 1[012] | 4;[0-9]{1,3} | 52;[a-z0-9]{0,9} ) ;\? (?: \x07 | \x1b\\ )
                | P (?P<device> [+$] ) q [^\x1b]{0,128} \x1b\\
                | (?P<short> [=><c78H] | \#8 | %[@G] | [ ][FG] )
              )""",
    re.VERBOSE,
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
class Output:
    """A piece of the output, with no half sequence in it. These pieces add up to all of it."""

    data: bytes


@dataclass(frozen=True)
class SetMode:
    number: str  # as in `emulator_modes`
    on: bool


@dataclass(frozen=True)
class SaveMode:
    number: str


@dataclass(frozen=True)
class RestoreMode:
    number: str


@dataclass(frozen=True)
class Switch:
    """A setting that has no mode number."""

    name: str  # that of its mode in `emulator_modes`
    on: bool


@dataclass(frozen=True)
class ScrollRegion:
    top: int  # 0 stands for the screen's edge
    bottom: int


@dataclass(frozen=True)
class KittyFlags:
    action: str  # push, pop or set
    number: int
    how: int = 1  # for set: 1 replaces the flags, 2 adds to them, and 3 takes from them


@dataclass(frozen=True)
class ModifyOtherKeys:
    level: int


class Action(Enum):
    FULL_RESET = auto()
    SOFT_RESET = auto()
    SAVE_CURSOR = auto()
    RESTORE_CURSOR = auto()
    PUSH_ATTRIBUTES = auto()
    POP_ATTRIBUTES = auto()
    CHANGE_TAB_STOPS = auto()


@dataclass(frozen=True)
class Query:
    name: str
    raw: bytes


Request = (
    Output
    | SetMode
    | SaveMode
    | RestoreMode
    | Switch
    | ScrollRegion
    | KittyFlags
    | ModifyOtherKeys
    | Action
    | Query
)

_SHORT_REQUESTS: dict[str, Request] = {
    "=": SetMode("?66", True),
    ">": SetMode("?66", False),
    "<": Switch("vt52", False),
    "c": Action.FULL_RESET,
    "7": Action.SAVE_CURSOR,
    "8": Action.RESTORE_CURSOR,
    "H": Action.CHANGE_TAB_STOPS,
    "#8": ScrollRegion(0, 0),
    "%@": Switch("latin-1", True),
    "%G": Switch("latin-1", False),
    " G": Switch("eight-bit-controls", True),
    " F": Switch("eight-bit-controls", False),
}
# By the marker, the first number and the final bytes.
_FIXED_REQUESTS: dict[tuple[str, int, str], Request] = {
    ("", 0, "s"): Action.SAVE_CURSOR,
    ("", 0, "u"): Action.RESTORE_CURSOR,
    ("", 0, "!p"): Action.SOFT_RESET,
    ("", 0, "g"): Action.CHANGE_TAB_STOPS,
    ("", 3, "g"): Action.CHANGE_TAB_STOPS,
    ("?", 5, "W"): Action.CHANGE_TAB_STOPS,
    ("", 5, "i"): Switch("printer", True),
    ("", 4, "i"): Switch("printer", False),
}


class OutputParser:
    """It gives the same requests however the bytes are split. Each comes after the `Output` that has it."""

    def __init__(self) -> None:
        self._sequences = WholeSequences()

    @property
    def unfinished(self) -> bytes:
        """The sequence that has begun and not ended, if any."""
        return self._sequences.unfinished

    def feed(self, data: bytes) -> list[Request]:
        data = self._sequences.feed(data)
        requests: list[Request] = []
        end = 0
        for match in _REQUEST.finditer(data):
            requests += [Output(data[end : match.end()]), *_interpret(match[0])]
            end = match.end()
        return [*requests, Output(data[end:])] if end < len(data) else requests


@functools.lru_cache(maxsize=256)  # a program sends the same few again and again
def _interpret(raw: bytes) -> list[Request]:
    match = _REQUEST.fullmatch(raw)
    assert match
    parts = {name: value.decode() for name, value in match.groupdict(b"").items()}
    if parts["short"]:
        return [_SHORT_REQUESTS[parts["short"]]]
    if parts["subject"]:
        return [Query(_STRING_QUERIES[parts["subject"].partition(";")[0]], match[0])]
    if parts["device"]:
        return [Query(_DEVICE_QUERIES[parts["device"]], match[0])]
    if parts["key_marker"]:
        return _control_sequence(match[0], parts["key_marker"], parts["key_numbers"], "m")
    return _control_sequence(match[0], parts["marker"], parts["numbers"], parts["final"])


def _control_sequence(raw: bytes, marker: str, digits: str, final: str) -> list[Request]:
    numbers = [int(number or 0) for number in digits.split(";")]
    first, second = (*numbers, 0)[:2]
    if final in "hl" and marker in ("", "?"):
        return [SetMode(f"{marker}{number}", final == "h") for number in numbers]
    if final in "sr" and marker == "?":
        return [(SaveMode if final == "s" else RestoreMode)(f"?{number}") for number in numbers]
    if final == "r" and not marker:
        return [ScrollRegion(first, second)]
    if final == "u" and marker in _KITTY_ACTIONS:
        return [KittyFlags(_KITTY_ACTIONS[marker], first, second or 1)]
    if marker == ">" and final in "mn" and (first == 4 or not digits):
        return [ModifyOtherKeys(second if final == "m" else 0)]
    if final == '"p':  # which of DEC's models to be
        return [Action.SOFT_RESET, Switch("eight-bit-controls", first > 61 and ";" in digits and second != 1)]
    if final.startswith("#"):
        return [Action.PUSH_ATTRIBUTES if final in ("#{", "#p") else Action.POP_ATTRIBUTES]
    if final == "$p":
        return [Query(f"mode {marker}{first}", raw)]
    if name := _QUERIES.get((marker, first, final)):
        return [Query(name, raw)]
    request = _FIXED_REQUESTS.get((marker, first, final))
    return [request] if request else []
