"""`Decoder`: turn the bytes that a terminal sends into events."""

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
# The buffer for a long paste is allocated once at this size, because growing it would fragment the heap.
# glibc maps a block of more than 32 MiB directly from the system, and returns it when it is freed.
# Only the pages that are written use memory.
_PASTE_ROOM = 2 * framing.MAX_PASTE + 1


class Decoder:
    """Turns a terminal's bytes into events. The events are the same however the bytes are split.

    A decoder does no I/O and has no clock. Pass it bytes with `feed`. When input is `unfinished` and no more
    has arrived for a while, call `flush`. That is how the Escape key is told from the start of a sequence.

    :param term: The terminal type, such as `xterm-256color`. The default is `$TERM`. If it has no usable
        terminfo entry, termctl gives a `TerminfoWarning` and uses built-in xterm keys.
    :param encoding: The encoding of the terminal's text. The default is the locale's.
    :param keypad: Whether the terminal's keypad mode is on, or None if that is not known. On some terminals
        it decides which key a sequence stands for.
    :param erase: The tty driver's erase character as a byte value, or None. If it is 8, that byte is named
        `backspace` and not `ctrl+h`.
    :param lf_is_enter: True names a line feed `enter` and not `ctrl+j`. Use it when the tty driver turns
        carriage returns into line feeds.
    :raises UsageError: If the encoding is unknown.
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
            "".encode(self.encoding)  # this refuses a codec that is not for text, such as hex
        except LookupError:
            raise UsageError(f"unknown encoding {quoted(encoding or '')}; try utf-8 or latin-1") from None
        self._dialect = Dialect(resolve(term))
        self._keys_down: dict[str, str] = {}
        self._runs: Utf8Runs | None = None
        self._buffer = bytearray()
        # The start of a long paste. Unlike a bytearray, a BytesIO turns into bytes without a copy.
        self._paste_head = io.BytesIO()
        self._last_kind = framing.CHARACTER
        self._next: dict[int, Any] = {}  # the node that the unfinished input has reached in the trie of keys
        self._modes: tuple[bool | None, int | None, bool] | None = None
        self.configure(keypad=keypad, erase=erase, lf_is_enter=lf_is_enter)

    def configure(self, *, keypad: bool | None, erase: int | None, lf_is_enter: bool) -> None:
        """Tell the decoder that the terminal's modes have changed. Unfinished input is kept.

        :param keypad: Whether the terminal's keypad mode is on, or None if that is not known. On some
            terminals it decides which key a sequence stands for.
        :param erase: The tty driver's erase character as a byte value, or None. If it is 8, that byte is
            named `backspace` and not `ctrl+h`.
        :param lf_is_enter: True names a line feed `enter` and not `ctrl+j`. Use it when the tty driver turns
            carriage returns into line feeds.
        """
        if self._modes != (keypad, erase, lf_is_enter):
            self._modes = self._keypad, self._erase, self._lf_is_enter = keypad, erase, lf_is_enter
            self._framer = framing.Framer(self.encoding, self._dialect.irregular_keys(keypad))
            self._forget()

    def feed(self, data: bytes) -> list[Event]:
        """Decode more bytes. An incomplete sequence at the end is kept for the next call.

        Bad input raises nothing: it becomes an `unknown` or `invalid` event.

        :param data: The next bytes from the terminal.
        :return: The events that these bytes complete, in order. The list may be empty.
        """
        if len(data) == 1 and (found := self._next.get(data[0])):  # fast path: one more byte of a cached key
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
        """Decode the unfinished input on the assumption that no more bytes belong to it.

        For example, a lone Escape byte becomes the `escape` key. You can go on feeding the decoder
        afterwards.

        :return: The resulting events, or an empty list if nothing was unfinished.
        """
        return self._decode(0, final=True)

    @property
    def unfinished(self) -> str | None:
        """The kind of input that is waiting for more bytes. Use it to choose the delay before `flush`.

        :return: None if nothing is waiting. `"escape"` for an Escape that may be a whole key, `"paste"` for a
            paste that has not ended, and `"sequence"` for a part of a sequence or a character.
        """
        buffer = self._buffer
        if not buffer:
            return None
        if self._last_kind == framing.PASTE_PART or buffer.startswith(PASTE_START):
            return "paste"
        return "escape" if len(buffer) <= 2 and max(buffer) < 0x20 else "sequence"

    @property
    def safe_read_size(self) -> int:
        """How many bytes you can read next without reading past the end of the next event.

        Read no more than this if later input must stay in the terminal for another program.

        :return: 1, or up to 6 in the middle of a paste.
        """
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
        """Decode input that is not cached: a run of text, or else one event. Return the bytes consumed."""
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
        """Give a key's release the same name as its press while Caps Lock is on.

        A press is named after the text that it types, but a release carries no text. So we remember the name
        of each press under `place`, which is the key in the user's layout.
        """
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
        """Find the end of a paste or a control string whose start has already left the buffer.

        The remaining bytes belong to it, and must not be decoded as keys.
        """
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

    # People press the same few keys over and over, so each is decoded once and cached in a trie.
    # Each node is a dict. It maps a byte to the next node, or to the event that the byte completes.

    def _forget(self) -> None:
        self._known: dict[int, Any] = {}
        self._known_count = 0
        self._next = {}

    def _recall(self, start: int, events: list[Event]) -> int:
        """Append the cached events that the buffer holds from `start` on. Return the index after them."""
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
            return  # These bytes may also start a longer event, so they cannot be cached.
        node = self._known
        for byte in raw[:-1]:
            node = node.setdefault(byte, {})
        node[raw[-1]] = event
        self._known_count += 1
