"""Runs of text. A paste is thousands of characters, so they are decoded together, and their events kept."""

import codecs

from termctl.keys.events import KeyEvent, character_event

_MAX_KEPT = 8192
_LONGEST_RUN = 512
_SHORTEST_RUN = 8  # below this, the decoder's trie is quicker
_CONTROL_MARKS = bytes(byte < 0x20 or byte == 0x7F for byte in range(256))


class Utf8Runs(dict[str, KeyEvent]):
    """Decodes a run of text at once, and gives each character's event."""

    def __missing__(self, character: str) -> KeyEvent:
        event = character_event(character.encode(), character)
        if len(self) < _MAX_KEPT:
            self[character] = event
        return event

    def take(self, buffer: bytearray, start: int) -> tuple[list[KeyEvent], int]:
        """Return the events of the whole, valid characters from `start` on, and how many bytes they are."""
        block = buffer[start : start + _LONGEST_RUN]
        control = block.translate(_CONTROL_MARKS).find(1)
        if control >= 0:
            del block[control:]
        if len(block) < _SHORTEST_RUN:
            return [], 0
        try:
            text, size = codecs.utf_8_decode(block, "strict", False)
        except UnicodeDecodeError as error:
            text, size = block[: error.start].decode(), error.start
        return list(map(self.__getitem__, text)), size
