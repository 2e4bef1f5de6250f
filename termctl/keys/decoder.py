"""Bytes in, events out."""

from __future__ import annotations

import codecs
import io

from termctl.charset import locale_encoding
from termctl.errors import UsageError, quoted
from termctl.keys import framing, names
from termctl.keys.dialect import Dialect
from termctl.keys.events import (
    PASTE_END,
    PASTE_START,
    Event,
    KeyEvent,
    PasteEvent,
    bare_event,
    character_event,
    from_fields,
    key_event,
    with_alt,
)
from termctl.terminfo.database import resolve
from termctl.terminfo.entry import Entry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from termctl.keys.characters import Utf8Runs

_MAX_REMEMBERED = 4096
_MAX_KEYS_DOWN = 64
_MAX_REMEMBERED_BYTES = 16
_LONG_PASTE = 1 << 16
# A buffer that grows leaves holes in the heap. One this large (past glibc's 32 MiB) comes straight from
# the system and goes back to it, and costs only the pages that are written.
_PASTE_ROOM = 2 * framing.MAX_PASTE + 1


class Decoder:
    """Turns a terminal's bytes into events, the same however the bytes are split.

    It has no clock: the caller decides how much silence ends a sequence, and then calls `flush`.

    `term` is the terminal type (default: $TERM) and `encoding` that of its text (default: the locale's).
    `keypad` says whether the keypad mode is on, if that is known. `erase` is the tty's erase character.
    `lf_is_enter` is for a tty driver that turns CR into LF.
    """

    def __init__(
        self,
        term: str | Entry | None = None,
        *,
        encoding: str | None = None,
        keypad: bool | None = None,
        erase: int | None = None,
        lf_is_enter: bool = False,
    ) -> None:
        try:
            self.encoding = codecs.lookup(encoding or locale_encoding()).name
        except LookupError:
            raise UsageError(f"unknown encoding {quoted(encoding or '')}; try utf-8 or latin-1") from None
        self._dialect = Dialect(resolve(term))
        self._keys_down: dict[str, str] = {}
        self._runs: Utf8Runs | None = None
        self._buffer = bytearray()
        # The start of a long paste. Unlike a bytearray, a BytesIO turns into bytes without a copy.
        self._paste_head = io.BytesIO()
        self._last_kind = framing.CHARACTER
        self._next: dict[int, Any] = {}  # where the unfinished input leads in the trie of known keys
        self._modes: tuple[bool | None, int | None, bool] | None = None
        self.configure(keypad=keypad, erase=erase, lf_is_enter=lf_is_enter)

    def configure(self, *, keypad: bool | None, erase: int | None, lf_is_enter: bool) -> None:
        """Follow a change of the terminal's modes. Unfinished input is kept."""
        if self._modes != (keypad, erase, lf_is_enter):
            self._modes = self._keypad, self._erase, self._lf_is_enter = keypad, erase, lf_is_enter
            self._framer = framing.Framer(self.encoding, self._dialect.irregular_keys(keypad))
            self._forget()

    def feed(self, data: bytes) -> list[Event]:
        """Return the events that `data` completes."""
        if len(data) == 1 and (found := self._next.get(data[0])):  # how a known key is read from a terminal
            if found.__class__ is dict:
                self._buffer += data
                self._next = found
                return []
            self._buffer.clear()
            self._next = self._known
            return [found]
        held = len(self._buffer)
        self._buffer += data
        # Searching a long sequence from its start on each call would take quadratic time.
        return self._decode(held - len(PASTE_END) if held > 2 * framing.MAX_LISTED else 0, final=False)

    def flush(self) -> list[Event]:
        """Return the events that the unfinished input stands for when nothing follows it."""
        return self._decode(0, final=True)

    @property
    def unfinished(self) -> str | None:
        """What waits for more bytes: None, "escape" (which may be a whole key), "sequence" or "paste"."""
        buffer = self._buffer
        if not buffer:
            return None
        if self._last_kind == framing.PASTE_PART or buffer.startswith(PASTE_START):
            return "paste"
        return "escape" if len(buffer) <= 2 and max(buffer) < 0x20 else "sequence"

    @property
    def safe_read_size(self) -> int:
        """How many bytes can be read without taking any that lie beyond the next event."""
        if len(self._buffer) > len(PASTE_END) and self.unfinished == "paste":
            return 1 if framing.ESC in self._buffer[1 - len(PASTE_END) :] else len(PASTE_END)
        return 1

    def _decode(self, searched: int, final: bool) -> list[Event]:
        buffer = self._buffer
        events: list[Event] = []
        start = 0
        while start < len(buffer):
            if self._last_kind in (framing.PASTE_PART, framing.STRING_PART):
                frame = self._frame_rest(start, searched, final)
                if frame is None:
                    break
                events.append(self._interpret_rest(start, frame))
                self._last_kind, start = frame
            else:
                start = self._recall(start, events)
                size = self._take_new(start, searched, final, events) if start < len(buffer) else 0
                if not size:
                    break
                start += size
            searched = 0
        del buffer[:start]
        if len(buffer) > _LONG_PASTE and self.unfinished == "paste":
            self._set_paste_aside()
        self._next = {} if buffer else self._known
        return events

    def _take_new(self, start: int, searched: int, final: bool, events: list[Event]) -> int:
        """Append a run of text, or else one event, and return how many bytes that was."""
        if self._buffer[start] >= 0x80 and self._framer.has_plain_utf8:
            if self._runs is None:
                from termctl.keys.characters import Utf8Runs

                self._runs = Utf8Runs()
            run, size = self._runs.take(self._buffer, start)
            if run:
                events += run
                return size
        event = self._event_at(self._buffer, start, searched, final)
        if event is None:
            return 0
        if isinstance(event, KeyEvent) and event.caps_lock and event.layout_key:
            event = self._named_as_its_press(event, event.layout_key)
        elif event.type != "mouse":
            self._remember(event)
        events.append(event)
        return len(event.raw)

    def _named_as_its_press(self, event: KeyEvent, place: str) -> KeyEvent:
        """Under Caps Lock a press is named by its text, and a release has none."""
        if event.action != "release":
            if len(self._keys_down) == _MAX_KEYS_DOWN:
                self._keys_down.clear()
            self._keys_down[place] = event.key
            return event
        key = self._keys_down.pop(place, event.key)
        if event.modifiers:
            return event
        return from_fields(KeyEvent, vars(event) | {"name": f"{key}:release", "key": key})

    def _event_at(self, buffer: bytearray, start: int, searched: int, final: bool) -> Event | None:
        frame = self._framer.frame(buffer, start, searched, final)
        if frame is None:
            return None
        if frame[0] != framing.ESCAPE:
            self._last_kind = frame[0]
            return self._interpret(buffer, start, frame)
        # An Escape before a key is Alt.
        if start + 1 < len(buffer) and not buffer.startswith(PASTE_START, start + 1):
            frame = self._framer.frame(buffer, start + 1, searched, final)
            if frame is None:
                return None
            if frame[0] in (framing.CHARACTER, framing.ESCAPE, framing.SEQUENCE):
                event = self._interpret(buffer, start + 1, frame)
                if isinstance(event, KeyEvent):
                    return with_alt(event)
        return key_event(b"\x1b", "escape")

    def _set_paste_aside(self) -> None:
        if not self._paste_head.tell():
            self._paste_head = io.BytesIO(bytes(_PASTE_ROOM))
        self._paste_head.write(memoryview(self._buffer)[: -framing.PASTE_TAIL])
        del self._buffer[: -framing.PASTE_TAIL]
        self._last_kind = framing.PASTE_PART

    def _frame_rest(self, start: int, searched: int, final: bool) -> framing.Frame | None:
        """Go on with a paste or a string that has left the buffer in part: none of it is taken for keys."""
        searched = max(start, searched)
        if self._last_kind == framing.STRING_PART:
            return framing.string(self._buffer, start, searched, final)
        return framing.paste(self._buffer, start, searched, final, earlier=self._paste_head.tell())

    def _interpret_rest(self, start: int, frame: framing.Frame) -> Event:
        rest = memoryview(self._buffer)[start : frame[1]]
        if self._last_kind == framing.STRING_PART:
            return bare_event("unknown", bytes(rest))
        paste, self._paste_head = self._paste_head, io.BytesIO()
        paste.write(rest)
        paste.truncate()
        return self._paste(paste.getvalue())

    def _interpret(self, buffer: bytearray, start: int, frame: framing.Frame) -> Event:
        kind, stop = frame
        raw = bytes(memoryview(buffer)[start:stop])
        if kind == framing.SEQUENCE:
            return self._dialect.interpret(raw, self._keypad)
        if kind in (framing.CHARACTER, framing.ESCAPE):
            return self._character(raw)
        if kind in (framing.PASTE, framing.PASTE_PART):
            return self._paste(raw)
        if kind == framing.STRING:
            from termctl.keys.reports import string_reply

            return string_reply(raw)
        return bare_event("invalid" if kind == framing.INVALID else "unknown", raw)

    def _paste(self, raw: bytes) -> PasteEvent:
        return PasteEvent("paste", "paste", raw, encoding=self.encoding)

    def _character(self, raw: bytes) -> KeyEvent:
        byte = raw[0]
        if byte == 0x08 == self._erase:
            return key_event(raw, "backspace")
        if byte == 0x0A and self._lf_is_enter:
            return key_event(raw, "enter")
        if byte < 0x20 or byte == 0x7F:
            return key_event(raw, *names.control_chord(byte))
        return character_event(raw, raw.decode(self.encoding, "replace"))

    # People press the same few keys over and over, so each is decoded once and kept in a trie:
    # a dict from a byte to the next dict, or to the event that the byte completes.

    def _forget(self) -> None:
        self._known: dict[int, Any] = {}
        self._known_count = 0
        self._next = {}

    def _recall(self, start: int, events: list[Event]) -> int:
        """Append the known events from `start` on, and return the index after the last."""
        root = node = self._known
        for stop, byte in enumerate(memoryview(self._buffer)[start:], start + 1):
            found = node.get(byte)
            if found is None:
                break
            if found.__class__ is dict:
                node = found
            else:
                events.append(found)
                node, start = root, stop
        return start

    def _remember(self, event: Event) -> None:
        raw = event.raw
        if len(raw) > _MAX_REMEMBERED_BYTES or self._known_count == _MAX_REMEMBERED:
            return
        if self._event_at(bytearray(raw), 0, 0, final=False) is None:
            return  # it took silence, or the bytes after it, to end this one
        node = self._known
        for byte in raw[:-1]:
            node = node.setdefault(byte, {})
        node[raw[-1]] = event
        self._known_count += 1
