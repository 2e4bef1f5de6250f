"""The text that a program has written, without its control sequences."""

import re

from termctl.trace.sequences import CONTROL_SEQUENCE

_MOVE = b"\0"  # stands for a movement of the cursor, by which many programs draw a space
_MOVES = re.compile(rb"\x1b\[[0-9;]*[CGHdf]")
_MOVES_TO_A_ROW = re.compile(rb"\x1b\[[0-9;]*[ABEFHdf]|\r")
# `CSI N b` repeats the character before it N times.
_REPEAT = re.compile(rb"\x1b\[(?<=([ -~])\x1b\[)([0-9]{1,3})b")
_CONTROLS = bytes(byte for byte in (*range(1, 0x20), 0x7F) if byte not in b"\t\n")
_KEPT_BYTES = 1 << 14


def _text_with_moves(output: bytes) -> bytes:
    output = _REPEAT.sub(lambda repeat: repeat[1] * int(repeat[2]), output)
    return CONTROL_SEQUENCE.sub(b"", _MOVES.sub(_MOVE, output)).translate(None, _CONTROLS)


def last_lines(output: bytes, count: int) -> list[bytes]:
    """Return the last lines that are not blank. Each move to another row begins a line."""
    text = _text_with_moves(_MOVES_TO_A_ROW.sub(b"\n", output)).replace(_MOVE, b" ")
    return [line.rstrip().expandtabs() for line in text.split(b"\n") if line.strip()][-count:]


class Transcript:
    """It takes output in which no sequence is cut in two."""

    def __init__(self) -> None:
        self.latest_output = b""
        self._unmatched = b""  # the text since `start_again`, or since the last match

    def add(self, output: bytes, *, is_searched: bool) -> None:
        self.latest_output = (self.latest_output + output)[-_KEPT_BYTES:]
        if is_searched:
            self._unmatched = re.sub(rb"\0+", _MOVE, self._unmatched + _text_with_moves(output))

    def start_again(self) -> None:
        self._unmatched = b""

    def find(self, text: bytes) -> bool:
        """Tell whether the text has been written. The next search begins after it."""
        words = (rb"\0?".join(re.escape(bytes([byte])) for byte in word) for word in re.split(b" +", text))
        if match := re.search(rb"[ \t\0]+".join(words), self._unmatched):
            self._unmatched = self._unmatched[match.end() :]
            return True
        self._unmatched = self._unmatched[-(2 * len(text) + 256) :]  # its start may be there already
        return False
