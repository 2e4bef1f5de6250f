"""Editing one line: pure functions from a line and a key to a line. The keys act as in bash."""

from __future__ import annotations

from termctl.keys import names
from termctl.keys.events import Event, KeyEvent, PasteEvent, chord_of, is_press, is_protocol_form
from termctl.keys.number_pad import on_main_keyboard
from termctl.keys.width import text_width

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

MAX_LENGTH = 1_000_000
_JOINER = "\u200d"


class Line:
    """The text, in two parts: before the cursor and after it.

    `killed` is what Ctrl-Y brings back. Kills in a row are joined.
    """

    def __init__(
        self, before: str = "", after: str = "", killed: str = "", last_key_was_kill: bool = False
    ) -> None:
        self.before = before
        self.after = after
        self.killed = killed
        self.last_key_was_kill = last_key_was_kill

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


_MOVE, _DELETE, _KILL = "move", "delete", "kill"  # a kill deletes text, and keeps it for Ctrl-Y

# For each key: what it does, and how much of the text before or after the cursor it does that to.
_BACKWARD: dict[str, tuple[str, Callable[[str], int]]] = {
    **dict.fromkeys(("left", "ctrl+b"), (_MOVE, last_character)),
    **dict.fromkeys(("ctrl+left", "alt+left", "alt+b"), (_MOVE, _last_word)),
    **dict.fromkeys(("home", "ctrl+a"), (_MOVE, len)),
    **dict.fromkeys(("backspace", "shift+backspace", "ctrl+h"), (_DELETE, last_character)),
    **dict.fromkeys(("ctrl+backspace", "alt+backspace"), (_KILL, _last_word)),
    "ctrl+w": (_KILL, _last_field),
    "ctrl+u": (_KILL, len),
}
_FORWARD: dict[str, tuple[str, Callable[[str], int]]] = {
    **dict.fromkeys(("right", "ctrl+f"), (_MOVE, first_character)),
    **dict.fromkeys(("ctrl+right", "alt+right", "alt+f"), (_MOVE, _first_word)),
    **dict.fromkeys(("end", "ctrl+e"), (_MOVE, len)),
    **dict.fromkeys(("delete", "ctrl+d"), (_DELETE, first_character)),
    **dict.fromkeys(("ctrl+delete", "alt+delete", "alt+d"), (_KILL, _first_word)),
    "ctrl+k": (_KILL, len),
}
# Up and Down do nothing, but nobody who presses one means it as text.
EDITING_KEYS = {*_BACKWARD, *_FORWARD, "ctrl+y", "ctrl+t", "up", "down"}


def key_name(event: Event, *, erase: int | None = None, kill: int | None = None) -> str:
    """Return the name of the key that an event acts as, or an empty one if it is no key press.

    `erase` and `kill` are the driver's own characters, which come before any other meaning.
    """
    if len(event.raw) == 1 and event.raw[0] in (erase, kill):
        return "backspace" if event.raw[0] == erase else "ctrl+u"
    return on_main_keyboard(event).name.removesuffix(":repeat") if is_press(event) else ""


def as_one_line(text: str) -> str:
    """Line endings and tabs become spaces, but for those at the end. Other controls go."""
    if text.isprintable():
        return text
    spaced = text.replace("\r\n", "\n").rstrip("\r\n").translate({9: " ", 10: " ", 13: " "})
    return "".join(filter(names.is_safe, spaced))


def text_of(event: Event) -> str:
    """Return what an event adds to an ordinary line."""
    if isinstance(event, PasteEvent):
        return as_one_line(event.text)
    main_key = on_main_keyboard(event)
    return as_one_line(main_key.text or "") if isinstance(main_key, KeyEvent) and is_press(main_key) else ""


def exact_text_of(event: Event, encoding: str) -> str:
    """Return what an event adds to a secret, or after Ctrl-V: what the shell's own `read` would get."""
    main_key = on_main_keyboard(event)
    if isinstance(event, PasteEvent):
        data = bytes(event.content).rstrip(b"\r\n")
    elif isinstance(main_key, KeyEvent) and is_press(main_key):
        if main_key.text:
            return main_key.text
        data = _legacy_bytes(main_key)
    else:
        data = event.raw if event.type == "invalid" else b""
    return data.replace(b"\0", b"").decode(encoding, "surrogateescape")  # no shell variable holds a NUL


def _legacy_bytes(event: KeyEvent) -> bytes:
    """Return what the key sends when no key protocol is on."""
    if event.key == "enter" and not event.modifiers:
        return b"\r"  # the driver may have made a line feed of it
    if not is_protocol_form(event):
        return event.raw
    from termctl.keys.encoder import bytes_sent
    from termctl.terminfo.builtin import xterm_like

    return bytes_sent(xterm_like("xterm"), chord_of(event))


def insert(line: Line, text: str, max_length: int = MAX_LENGTH) -> Line:
    room = max(max_length - len(line.before) - len(line.after), 0)
    return Line(line.before + text[:room], line.after, line.killed)


def edit(line: Line, key: str, max_length: int = MAX_LENGTH) -> Line:
    """Return the line after one of the EDITING_KEYS."""
    before, after = line.before, line.after
    earlier_kills = line.killed if line.last_key_was_kill else ""
    if key in _BACKWARD:
        action, measure = _BACKWARD[key]
        cut = len(before) - measure(before)
        before, passed = before[:cut], before[cut:]
        if action == _KILL and passed:
            return Line(before, after, passed + earlier_kills, last_key_was_kill=True)
        return Line(before, passed + after if action == _MOVE else after, line.killed)
    if key in _FORWARD:
        action, measure = _FORWARD[key]
        cut = measure(after)
        passed, after = after[:cut], after[cut:]
        if action == _KILL and passed:
            return Line(before, after, earlier_kills + passed, last_key_was_kill=True)
        return Line(before + passed if action == _MOVE else before, after, line.killed)
    if key == "ctrl+y":
        return insert(line, line.killed, max_length)
    if key == "ctrl+t" and before:
        return _transposed(line)
    return Line(before, after, line.killed)


def _transposed(line: Line) -> Line:
    """Swap the characters on both sides of the cursor, or at the end of the line the last two."""
    passed = first_character(line.after)
    before, after = line.before + line.after[:passed], line.after[passed:]
    second = len(before) - last_character(before)
    first = second - last_character(before, second)
    return Line(before[:first] + before[second:] + before[first:second], after, line.killed)
