"""What a program is told when no real terminal is there to answer it."""

import struct

from termctl.trace.emulator_state import EmulatorState
from termctl.trace.output_parser import Query

WINDOW = struct.pack("HHHH", 24, 80, 0, 0)
_ANSWERS = {"attributes": b"\x1b[?62;22c", "position": b"\x1b[1;1R", "status": b"\x1b[0n"}


def answer(query: Query, state: EmulatorState, *, has_kitty_protocol: bool = True) -> bytes:
    if query.name == "kitty-protocol" and has_kitty_protocol:
        return b"\x1b[?%du" % state.kitty_flags
    if query.name == "position" and b"?" in query.raw:  # DEC's form, whose answer adds the page
        return b"\x1b[?1;1;1R"
    return _ANSWERS.get(query.name, b"")
