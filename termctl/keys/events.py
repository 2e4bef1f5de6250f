"""The events that a terminal's input is made of."""

from __future__ import annotations

from termctl.keys import names, tables

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal, TypeVar

    _Kind = TypeVar("_Kind", bound="Event")

PASTE_START, PASTE_END = b"\x1b[200~", b"\x1b[201~"


class Event:
    """Something that came from the terminal, such as a key, a paste or a mouse report.

    Reads and `Decoder` create events. They are immutable and compare by value. An event never equals a
    string, so compare its `name` or call `matches`. Each argument becomes an attribute.

    :param type: `key`, `paste`, `mouse`, `focus`, `resize`, `reply`, `unknown`, `invalid` or `timeout`.
    :param name: termctl's name for the event, such as `a`, `ctrl+up` or `focus_in`.
    :param raw: The bytes that the event was decoded from.
    :param fields: The further attributes that a subclass describes.
    """

    type: str
    name: str
    raw: bytes

    def __init__(self, type: str, name: str, raw: bytes, **fields: object) -> None:
        self.__dict__.update(type=type, name=name, raw=raw, **fields)

    def matches(self, *spellings: str) -> bool:
        """Tell whether this event is one of the given keys.

        A repeat counts as a press, and a number pad key counts as the same key on the main keyboard. A Ctrl
        chord also matches the key that sends the same byte, so with no key protocol Tab matches `ctrl+i`.

        :param spellings: Names of keys or other events, in any spelling that `parse_key` accepts.
        :return: True if any of them matches.
        :raises UsageError: If any of the names is unknown.
        """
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
    """A key was pressed, repeated or released. Its `type` is `key`.

    The last five attributes come from a key protocol, mostly kitty's. With none, they are False or None.

    :ivar key: The name without modifiers or action, such as `up` for `ctrl+up`.
    :ivar modifiers: The names of the modifiers that were held, such as `("ctrl",)`.
    :ivar action: `press`, `repeat` or `release`.
    :ivar text: The text that the key types, or None if it types none.
    :ivar caps_lock: Whether Caps Lock was on.
    :ivar num_lock: Whether Num Lock was on.
    :ivar layout_key: The key in the user's keyboard layout.
    :ivar shifted_key: The same key with Shift.
    :ivar base_key: The key in the same position in the US layout.
    """

    type: Literal["key"]
    key: str
    modifiers: tuple[str, ...]
    action: str
    text: str | None
    caps_lock: bool
    num_lock: bool
    layout_key: str | None
    shifted_key: str | None
    base_key: str | None


class MouseEvent(Event):
    """A mouse button, the wheel or the pointer was used. Its `type` is `mouse`.

    :ivar button: A name such as `left` or `wheel_up`, or None if the report names no button.
    :ivar modifiers: The names of the modifiers that were held.
    :ivar action: `press`, `release`, `drag`, `move` or `leave`.
    :ivar x: The column, counted from 1. It can be less when a drag goes outside the window.
    :ivar y: The row, counted in the same way.
    """

    type: Literal["mouse"]
    button: str | None
    modifiers: tuple[str, ...]
    action: str
    x: int
    y: int


class PasteEvent(Event):
    """Text was pasted while the terminal was marking pastes. Its `type` is `paste`.

    :ivar encoding: The encoding that `text` uses to decode the pasted bytes.
    """

    type: Literal["paste"]
    encoding: str

    @property
    def content(self) -> memoryview:
        """The pasted bytes, without the markers that the terminal put around them.

        :return: A view of `raw`, so that a large paste is not copied.
        """
        start = len(PASTE_START) if self.raw.startswith(PASTE_START) else 0
        return memoryview(self.raw)[start : -len(PASTE_END) if self.raw.endswith(PASTE_END) else None]

    @property
    def text(self) -> str:
        """The pasted text.

        :return: `content` decoded with `encoding`. Bytes that are not valid become U+FFFD.
        """
        return str(self.content, self.encoding, "replace")


class ReplyEvent(Event):
    """The terminal answered a query. Its `type` is `reply`.

    :ivar kind: `device_attributes`, `secondary_attributes`, `mode`, `position`, `keyboard_flags`,
        `modify_keys`, `status`, `window`, `osc`, `dcs` or `apc`.
    :ivar parameters: The numbers in the reply. There are none for `osc`, `dcs` and `apc`, whose text is in
        `raw`.
    """

    type: Literal["reply"]
    kind: str
    parameters: tuple[int, ...]


class ResizeEvent(Event):
    """The terminal's size changed. Its `type` is `resize`.

    :ivar rows: The new number of rows.
    :ivar columns: The new number of columns.
    """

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
    """Return `event` typed as `AnyEvent`, so that a type checker can narrow it by a test of its `type`."""
    return event  # type: ignore[return-value]


def from_fields(kind: type[_Kind], fields: dict[str, object]) -> _Kind:
    """Create an event from a dict of its attributes, in half the time that the constructor takes.

    This matters where events come in bulk: one for each character of text, or each mouse movement.
    """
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
    """Tell whether `event` is a press or a repeat of a key other than a modifier or a lock key."""
    return (
        isinstance(event, KeyEvent)
        and event.action != "release"
        and event.key not in tables.MODIFIER_KEYS
        and event.key not in tables.LOCK_KEYS
    )


def is_typed(event: Event) -> bool:
    """Tell whether `event` is the user's input, rather than a release or a report."""
    return is_press(event) or event.type in ("paste", "unknown", "invalid")


def is_protocol_form(event: Event) -> bool:
    """Tell whether the bytes are in a form that only modifyOtherKeys or the kitty protocol sends."""
    return event.raw.startswith(b"\x1b[27;") or (event.raw.startswith(b"\x1b[") and event.raw.endswith(b"u"))


def types_text(event: Event) -> bool:
    return isinstance(event, KeyEvent) and bool(event.text)


def count_typed(events: list[Event]) -> int:
    """Count keys, and each character of a paste."""
    return sum(len(event.text) if isinstance(event, PasteEvent) else is_typed(event) for event in events)


def is_named(event: Event, name: str) -> bool:
    """Tell whether `event` counts as the key called `name`.

    A repeat of that key counts, and so does the same key on the number pad.
    """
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
    """Return `event` with Alt added, for a key that arrived with an Escape byte before it."""
    key, modifiers = chord_of(event)
    return key_event(b"\x1b" + event.raw, key, modifiers | locks_of(event) | names.ALT, action=event.action)


def bare_event(type: str, raw: bytes = b"") -> Event:
    """Return an `unknown`, `invalid` or `timeout` event."""
    return Event(type, type, raw)
