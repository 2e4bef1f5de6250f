"""Editing one line: a pure function from a line and an event to a line."""

from __future__ import annotations

from termctl.keys import names
from termctl.keys.events import Event, KeyEvent, PasteEvent, is_press
from termctl.keys.twins import plain_twin
from termctl.keys.width import text_width

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

MAX_LENGTH = 1_000_000
_JOINER = "\u200d"


class Line:
    """The text, in two parts: before the cursor and after it."""

    def __init__(self, before: str = "", after: str = "") -> None:
        self.before = before
        self.after = after

    @property
    def text(self) -> str:
        return self.before + self.after


def _joins(text: str, at: int) -> bool:
    """Tell whether the character at `at` is a part of the one before it, as an accent is."""
    return text_width(text[at]) == 0 or text[at - 1] == _JOINER


def last_character(text: str, stop: int | None = None) -> int:
    """Return the length of what the user sees as the last character before `stop`."""
    stop = len(text) if stop is None else stop
    start = max(stop - 1, 0)
    while start > 0 and _joins(text, start):
        start -= 1
    return stop - start


def first_character(text: str, start: int = 0) -> int:
    stop = min(start + 1, len(text))
    while stop < len(text) and _joins(text, stop):
        stop += 1
    return stop - start


def _is_in_word(character: str) -> bool:
    return character.isalnum() or text_width(character) == 0


def _first_word(text: str, is_part: Callable[[str], bool] = _is_in_word) -> int:
    """Return the length up to the end of the first word."""
    stop = 0
    while stop < len(text) and not is_part(text[stop]):
        stop += 1
    while stop < len(text) and is_part(text[stop]):
        stop += 1
    return stop


def _last_word(text: str) -> int:
    return _first_word(text[::-1])


def _last_field(text: str) -> int:
    return _first_word(text[::-1], lambda character: not character.isspace())


# For each key: whether it erases what it passes, and how much of the text before or after the cursor that is.
_BACKWARD: dict[str, tuple[bool, Callable[[str], int]]] = {
    **dict.fromkeys(("left", "ctrl+b"), (False, last_character)),
    **dict.fromkeys(("ctrl+left", "alt+left", "alt+b"), (False, _last_word)),
    **dict.fromkeys(("home", "ctrl+a"), (False, len)),
    **dict.fromkeys(("backspace", "shift+backspace", "ctrl+h"), (True, last_character)),
    **dict.fromkeys(("ctrl+backspace", "alt+backspace"), (True, _last_word)),
    "ctrl+w": (True, _last_field),
    "ctrl+u": (True, len),
}
_FORWARD: dict[str, tuple[bool, Callable[[str], int]]] = {
    **dict.fromkeys(("right", "ctrl+f"), (False, first_character)),
    **dict.fromkeys(("ctrl+right", "alt+right", "alt+f"), (False, _first_word)),
    **dict.fromkeys(("end", "ctrl+e"), (False, len)),
    **dict.fromkeys(("delete", "ctrl+d"), (True, first_character)),
    **dict.fromkeys(("ctrl+delete", "alt+delete", "alt+d"), (True, _first_word)),
    "ctrl+k": (True, len),
}


def key_name(event: Event) -> str:
    """Return the name that an event goes by here: that of the plain key, and none for a release."""
    return plain_twin(event).name.removesuffix(":repeat") if is_press(event) else ""


def as_one_line(text: str) -> str:
    """Line endings and tabs become spaces, but for those at the end. Other controls go."""
    if text.isprintable():
        return text
    spaced = text.replace("\r\n", "\n").rstrip("\r\n").translate({9: " ", 10: " ", 13: " "})
    return "".join(filter(names.is_safe, spaced))


def text_of(event: Event) -> str:
    """Return what an event adds to a line."""
    if isinstance(event, PasteEvent):
        return as_one_line(event.text)
    twin = plain_twin(event)
    return as_one_line(twin.text or "") if isinstance(twin, KeyEvent) and is_press(twin) else ""


def insert(line: Line, text: str, max_length: int = MAX_LENGTH) -> Line:
    room = max(max_length - len(line.before) - len(line.after), 0)
    return Line(line.before + text[:room], line.after)


def edit(
    line: Line,
    event: Event,
    *,
    erase: int | None = None,
    kill: int | None = None,
    max_length: int = MAX_LENGTH,
) -> Line:
    """`erase` and `kill` are the driver's own characters, which come before any other meaning."""
    name = key_name(event)
    if len(event.raw) == 1 and event.raw[0] in (erase, kill):
        name = "backspace" if event.raw[0] == erase else "ctrl+u"
    if name in _BACKWARD:
        erases, measure = _BACKWARD[name]
        cut = len(line.before) - measure(line.before)
        return Line(line.before[:cut], line.after if erases else line.before[cut:] + line.after)
    if name in _FORWARD:
        erases, measure = _FORWARD[name]
        cut = measure(line.after)
        return Line(line.before if erases else line.before + line.after[:cut], line.after[cut:])
    return insert(line, text_of(event), max_length)
