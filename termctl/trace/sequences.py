"""The shape of control sequences in a program's output."""

import re

CONTROL_SEQUENCE = re.compile(
    rb"""\x1b (?: \[ [0-?]* [ -/]* [@-~]                      # CSI
                | \] [^\x07\x18\x1a\x1b]* (?: \x07 | \x1b\\ )?  # OSC
                | [P^_X] [^\x18\x1a\x1b]* (?: \x1b\\ )?         # DCS and the other strings
                | [ -/]* [0-~]
              )""",
    re.VERBOSE,
)
_UNFINISHED = re.compile(
    rb"\x1b(?:\[[0-?]*[ -/]*|\][^\x07\x18\x1a\x1b]*\x1b?|[P^_X][^\x18\x1a\x1b]*\x1b?|[ -/]*)\Z"
)
LONGEST_KEPT = 160  # of a longer sequence, such as an image, only the start matters to us


class WholeSequences:
    """It holds back a sequence that has only begun, so that no reader of the output meets half of one."""

    def __init__(self) -> None:
        self.unfinished = b""

    def feed(self, data: bytes) -> bytes:
        data = self.unfinished + data
        # An Escape at the very end may be half of what ends a string, so the search starts before it.
        found = _UNFINISHED.search(data, max(data.rfind(b"\x1b", 0, -1), 0))
        rest = found[0] if found else b""
        self.unfinished = rest if len(rest) <= LONGEST_KEPT else rest[: LONGEST_KEPT - 1] + rest[-1:]
        return data[: len(data) - len(rest)]
