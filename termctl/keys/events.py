"""The events that a terminal's input is made of."""

from __future__ import annotations

from termctl.keys import names, tables

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal, TypeVar

    _Kind = TypeVar("_Kind", bound="Event")

PASTE_START, PASTE_END = b"\x1b[200~", b"\x1b[201~"


class Event:
    """Something that came from the terminal. Events are immutable and compare by value.

    `type` is key, paste, mouse, focus, resize, reply, unknown, invalid or timeout.
    `raw` holds the bytes that it was decoded from.
    """

    type: str
    name: str
    raw: bytes

    def __init__(self, type: str, name: str, raw: bytes, **fields: object) -> None:
        self.__dict__.update(type=type, name=name, raw=raw, **fields)

    def matches(self, *spellings: str) -> bool:
        """Tell whether this is one of these keys, in any spelling. A wrong name is a UsageError."""
        from termctl.keys.key_spelling import parse_key

        wanted = [parse_key(spelling) for spelling in spellings]
        return any(is_named(self, name) for name in wanted)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("events are immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("events are immutable")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Event) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash((self.name, self.raw))

    def __repr__(self) -> str:
        more = "..." if len(self.raw) > 40 else ""
        return f"<{self.__class__.__name__} {self.name} {self.raw[:40]!r}{more}>"


class KeyEvent(Event):
    type: Literal["key"]
    key: str  # the name without modifiers or action
    modifiers: tuple[str, ...]
    action: str  # press, repeat or release
    text: str | None  # what the key types
    caps_lock: bool
    num_lock: bool
    # What the kitty protocol adds: the key in the user's layout, with Shift, and in the US layout.
    layout_key: str | None
    shifted_key: str | None
    base_key: str | None


class MouseEvent(Event):
    type: Literal["mouse"]
    button: str | None
    modifiers: tuple[str, ...]
    action: str  # press, release, drag, move or leave
    x: int  # counted from 1
    y: int


class PasteEvent(Event):
    type: Literal["paste"]
    encoding: str

    @property
    def content(self) -> memoryview:
        """The pasted bytes. A view, since a paste can be large."""
        start = len(PASTE_START) if self.raw.startswith(PASTE_START) else 0
        return memoryview(self.raw)[start : -len(PASTE_END) if self.raw.endswith(PASTE_END) else None]

    @property
    def text(self) -> str:
        return str(self.content, self.encoding, "replace")


class ReplyEvent(Event):
    type: Literal["reply"]
    kind: str  # device_attributes, mode, position, keyboard_flags, modify_keys, status, window, osc, dcs, apc
    parameters: tuple[int, ...]


class ResizeEvent(Event):
    type: Literal["resize"]
    rows: int
    columns: int


if TYPE_CHECKING:

    class OtherEvent(Event):
        type: Literal["focus", "unknown", "invalid", "timeout"]

    AnyEvent = KeyEvent | MouseEvent | PasteEvent | ReplyEvent | ResizeEvent | OtherEvent
else:
    AnyEvent = Event


def narrowed(event: Event | None) -> AnyEvent | None:
    """For type checkers: as one of a closed set, an event is narrowed by a test of its `type`."""
    return event  # type: ignore[return-value]


def from_fields(kind: type[_Kind], fields: dict[str, object]) -> _Kind:
    """Make an event in half the time of a call, for where there is one for each character or pixel."""
    event = object.__new__(kind)
    object.__setattr__(event, "__dict__", fields)
    return event


def key_event(
    raw: bytes,
    key: str,
    modifiers: int = 0,
    *,
    action: str = "press",
    text: str | None = None,
    layout_key: str | None = None,
    shifted_key: str | None = None,
    base_key: str | None = None,
) -> KeyEvent:
    key, held = names.normalize(key, modifiers)
    if text is None and not held and action != "release":
        text = names.typed_text(key)
    return KeyEvent(
        "key",
        names.chord_name(key, held, action),
        raw,
        key=key,
        modifiers=names.modifier_names(held),
        action=action,
        text=text,
        caps_lock=bool(modifiers & names.CAPS_LOCK),
        num_lock=bool(modifiers & names.NUM_LOCK),
        layout_key=layout_key,
        shifted_key=shifted_key,
        base_key=base_key,
    )


_PLAIN_KEY = vars(key_event(b"a", "a"))


def character_event(raw: bytes, text: str) -> KeyEvent:
    key = names.character_key(text[0])
    return from_fields(KeyEvent, {**_PLAIN_KEY, "name": key, "raw": raw, "key": key, "text": text})


def is_press(event: Event) -> bool:
    """Tell whether `event` is a key going down that is more than a modifier."""
    return (
        isinstance(event, KeyEvent)
        and event.action != "release"
        and event.key not in tables.MODIFIER_KEYS
        and event.key not in tables.LOCK_KEYS
    )


def is_typed(event: Event) -> bool:
    """Tell whether `event` is the user's input, rather than a release or a report."""
    return is_press(event) or event.type in ("paste", "unknown", "invalid")


def types_text(event: Event) -> bool:
    return isinstance(event, KeyEvent) and bool(event.text)


def count_typed(events: list[Event]) -> int:
    """Count keys, and each character of a paste."""
    return sum(len(event.text) if isinstance(event, PasteEvent) else is_typed(event) for event in events)


def is_named(event: Event, name: str) -> bool:
    """Tell whether `event` counts as the key called `name`. A repeat does, and so does the number pad."""
    if not isinstance(event, KeyEvent):
        return event.name == name
    main_key = names.chord_name(names.plain_key(event.key, event.text), chord_of(event)[1], event.action)
    if {event.name, main_key} & {name, f"{name}:repeat"}:
        return True
    # Without a key protocol Ctrl-I arrives as Tab, and waiting for `ctrl+i` would never end.
    return name.startswith("ctrl+") and list(event.raw) == [names.control_byte(name.removeprefix("ctrl+"))]


def chord_of(event: KeyEvent) -> names.Chord:
    return event.key, sum(names.MODIFIERS[name] for name in event.modifiers)


def locks_of(event: KeyEvent) -> int:
    caps_lock = names.CAPS_LOCK if event.caps_lock else 0
    num_lock = names.NUM_LOCK if event.num_lock else 0
    return caps_lock | num_lock


def with_alt(event: KeyEvent) -> KeyEvent:
    """Return the event that an Escape before `event` makes of it."""
    key, modifiers = chord_of(event)
    return key_event(b"\x1b" + event.raw, key, modifiers | locks_of(event) | names.ALT, action=event.action)


def bare_event(type: str, raw: bytes = b"") -> Event:
    """Return an `unknown`, `invalid` or `timeout` event."""
    return Event(type, type, raw)
