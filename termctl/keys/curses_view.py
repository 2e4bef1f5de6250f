"""What a curses program would get from `get_wch` for an event's bytes."""

from __future__ import annotations

import codecs

from termctl.keys import notation
from termctl.keys.keymap import KeyMap
from termctl.terminfo.entry import Entry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import TypeVar

    _Result = TypeVar("_Result")

PIECE = 1 << 15


def text_pieces(data: bytes | memoryview, encoding: str, errors: str) -> Iterator[str]:
    """Decode a piece at a time, so that a large paste is never held twice."""
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    for start in range(0, len(data), PIECE):
        if text := decoder.decode(data[start : start + PIECE], start + PIECE >= len(data)):
            yield text


class CursesView:
    def __init__(self, entry: Entry, encoding: str, *, keypad: bool) -> None:
        self.encoding = encoding
        self._keymap = KeyMap(entry)
        first_bytes = self._keymap.first_bytes() if keypad else set()
        self._key_marks = bytes(byte in first_bytes for byte in range(256))

    def cap(self, raw: bytes) -> str | None:
        return self._keymap.cap(raw)

    def unctrl(self, raw: bytes) -> Iterator[str]:
        return map(notation.visible, text_pieces(raw, self.encoding, "surrogateescape"))

    def codes(self, raw: bytes) -> Iterator[list[int]]:
        for run in self._runs(raw):
            if isinstance(run, int):
                yield [run]
            else:
                yield _each(_character_code, run)

    def keynames(self, raw: bytes) -> Iterator[list[str]]:
        for run in self._runs(raw):
            if isinstance(run, int):
                yield [notation.visible(self._keymap.name(run) or "")]
            else:
                yield _each(_character_name, run)

    def _runs(self, raw: bytes) -> Iterator[int | str]:
        """Yield the codes of function keys, and the text between them."""
        done = 0
        for block in range(0, len(raw), PIECE):
            marks = raw[block : block + PIECE].translate(self._key_marks)
            offset = -1
            while (offset := marks.find(1, max(offset + 1, done - block))) >= 0:
                code, length = self._keymap.match(raw, block + offset) or (0, 0)
                if code:
                    yield from self._text(raw, done, block + offset)
                    yield code
                    done = block + offset + length
        yield from self._text(raw, done, len(raw))

    def _text(self, raw: bytes, start: int, stop: int) -> Iterator[str]:
        return text_pieces(memoryview(raw)[start:stop], self.encoding, "surrogateescape")


def _each(convert: Callable[[str], _Result], text: str) -> list[_Result]:
    """A long text has few different characters, so convert each once."""
    results = {character: convert(character) for character in set(text)}
    return [results[character] for character in text]


def _character_code(character: str) -> int:
    return notation.undecoded_byte(character) or ord(character)


def _character_name(character: str) -> str:
    byte = notation.undecoded_byte(character)
    return notation.visible(character) if byte is None else notation.meta_name(byte)
