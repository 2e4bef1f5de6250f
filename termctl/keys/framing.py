"""Where a sequence ends. What it means is decided elsewhere.

Each result depends only on the bytes, never on how they were split into reads, and later bytes never change
it. `None` means that more bytes are needed. The caller sets `final` when no more will come.
"""

from termctl.keys.events import PASTE_END, PASTE_START

MAX_SEQUENCE = 4 << 10
MAX_STRING = 1 << 20
MAX_PASTE = 16 << 20
PASTE_TAIL = len(PASTE_END) + 4  # how much of an unfinished paste `paste` may look back at
MAX_LISTED = 32  # the longest key taken from a terminfo entry

ESC = 0x1B

# The kinds of frame. An ESCAPE begins no sequence. A PART reached its limit, and more of it follows.
CHARACTER, INVALID, ESCAPE, SEQUENCE, BROKEN, STRING, STRING_PART, PASTE, PASTE_PART = range(9)

Frame = tuple[int, int]  # the kind, and the index just past the last byte

_CONTROL_MARKS = bytes(byte < 0x20 or byte == 0x7F for byte in range(256))


class Framer:
    def __init__(self, encoding: str, listed: set[bytes]) -> None:
        """`listed` holds the terminal's keys whose end the general grammar might get wrong."""
        self._encoding = encoding
        self._listed = listed
        self._listed_prefixes = {key[:size] for key in listed for size in range(1, len(key))}
        self._listed_starts = {key[0] for key in listed}
        self.has_plain_utf8 = encoding == "utf-8" and max(self._listed_starts, default=0) < 0x80

    def frame(self, buffer: bytearray, start: int, searched: int, final: bool) -> Frame | None:
        """Frame what begins at `start`. A long sequence is known not to end before `searched`."""
        if buffer[start] in self._listed_starts:
            stop = self._longest_listed(buffer, start, final)
            if stop != start:
                return None if stop is None else (SEQUENCE, stop)
        if buffer[start] != ESC:
            return self._character(buffer, start, final)
        if start + 1 == len(buffer):
            return (ESCAPE, start + 1) if final else None
        introducer = buffer[start + 1]
        if introducer == ord("["):
            return _csi(buffer, start, searched, final)
        if introducer == ord("O"):
            return _ss3(buffer, start, final)
        if introducer in b"]P_":
            frame = string(buffer, start, max(start + 2, searched), final)
            # Without its terminator it was an Alt chord, and what followed was typing.
            if frame is None or frame[0] != BROKEN:
                return frame
        return ESCAPE, start + 1

    def _longest_listed(self, buffer: bytearray, start: int, final: bool) -> int | None:
        longest = start
        for stop in range(start + 1, len(buffer) + 1):
            candidate = bytes(buffer[start:stop])
            if candidate in self._listed:
                longest = stop
            if candidate not in self._listed_prefixes:
                return longest
        return longest if final else None

    def _character(self, buffer: bytearray, start: int, final: bool) -> Frame | None:
        if buffer[start] < 0x80:
            return CHARACTER, start + 1
        for stop in range(start + 1, min(start + 4, len(buffer)) + 1):
            if buffer[stop - 1] < 0x20:  # no encoding goes on with a control byte
                return INVALID, stop - 1
            try:
                buffer[start:stop].decode(self._encoding)
            except UnicodeDecodeError as error:
                if not error.reason.startswith(("unexpected end", "incomplete")):
                    return INVALID, start + error.end
            else:
                return CHARACTER, stop
        if len(buffer) - start >= 4:
            return INVALID, start + 1
        return (INVALID, len(buffer)) if final else None


def _unfinished(start: int, stop: int) -> Frame:
    """An introducer alone is an Alt chord; with parameters it is a broken sequence."""
    return (ESCAPE, start + 1) if stop == start + 2 else (BROKEN, stop)


def _csi(buffer: bytearray, start: int, searched: int, final: bool) -> Frame | None:
    if buffer.startswith(PASTE_START, start):
        return paste(buffer, start, searched, final)
    body = start + 2
    if buffer.startswith(b"M", body):  # an X10 mouse report: three bytes of any value follow
        if len(buffer) >= body + 4:
            return SEQUENCE, body + 4
        return (BROKEN, len(buffer)) if final else None
    if buffer.startswith(b"[", body):  # the Linux console's F1 to F5
        if len(buffer) == body + 1 and not final:
            return None
        return (SEQUENCE, body + 2) if b"A" <= buffer[body + 1 : body + 2] <= b"E" else (ESCAPE, start + 1)
    limit = start + MAX_SEQUENCE
    for position in range(max(body, searched), min(limit, len(buffer))):
        byte = buffer[position]
        if 0x40 <= byte < 0x7F:
            return (
                _win32(buffer, start, position + 1, final) if byte == ord("_") else (SEQUENCE, position + 1)
            )
        if not 0x20 <= byte < 0x40:
            return _unfinished(start, position)
        # rxvt ends a shifted key with `$`. In a reply, `$` follows two parameters.
        if byte == ord("$") and position - body <= 2 and buffer[body:position].isdigit():
            return SEQUENCE, position + 1
    if len(buffer) >= limit:
        return BROKEN, limit
    return _unfinished(start, len(buffer)) if final else None


def _win32(buffer: bytearray, start: int, stop: int, final: bool) -> Frame | None:
    from termctl.keys.win32 import end_of_character

    end = end_of_character(buffer, start, stop, final)
    return None if end is None else (SEQUENCE, end)


def _ss3(buffer: bytearray, start: int, final: bool) -> Frame | None:
    limit = start + 8
    for position in range(start + 2, min(limit, len(buffer))):
        byte = buffer[position]
        if 0x40 <= byte < 0x7F or byte == 0x20:
            return SEQUENCE, position + 1
        if byte not in b"0123456789;":
            return _unfinished(start, position)
    if len(buffer) >= limit:
        return BROKEN, limit
    return _unfinished(start, len(buffer)) if final else None


def string(buffer: bytearray, start: int, searched: int, final: bool) -> Frame | None:
    """Frame an OSC, DCS or APC string, or the rest of one: text up to BEL or `ESC \\`."""
    limit = start + MAX_STRING - 1
    end = min(limit, len(buffer))
    for block in range(searched, end, 512):
        offset = buffer[block : min(block + 512, end)].translate(_CONTROL_MARKS).find(1)
        if offset < 0:
            continue
        control = block + offset
        if buffer[control] == 0x07:
            return STRING, control + 1
        if buffer.startswith(b"\x1b\\", control):
            return STRING, control + 2
        if buffer[control] == ESC and control + 1 == len(buffer) and not final:
            return None
        return BROKEN, control
    if len(buffer) >= limit:
        return STRING_PART, limit - 1  # one byte stays, so that the rest is never empty
    return (BROKEN, len(buffer)) if final else None


def paste(buffer: bytearray, start: int, searched: int, final: bool, earlier: int = 0) -> Frame | None:
    """Frame a bracketed paste, or the rest of one whose event already holds `earlier` bytes."""
    limit = start + MAX_PASTE - earlier
    closing = buffer.find(PASTE_END, max(start, searched), limit)
    if closing >= 0:
        return PASTE, closing + len(PASTE_END)
    if len(buffer) < limit:
        return (PASTE, len(buffer)) if final else None
    stop = limit - len(PASTE_END)  # the closing bracket may straddle the limit
    for _ in range(3):
        if 0x80 <= buffer[stop] < 0xC0:  # keep a UTF-8 character whole
            stop -= 1
    return PASTE_PART, stop
