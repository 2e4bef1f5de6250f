"""The two emulator modes that only curses has. Their bytes come from terminfo, as in ncurses."""

from __future__ import annotations

from typing import TYPE_CHECKING

from termctl.terminfo.entry import Entry
from termctl.terminfo.padding import unpadded, without_padding
from termctl.terminfo.parameters import expand
from termctl.tty.state.emulator_modes import Mode

if TYPE_CHECKING:
    from termctl.tty.state.emulator_modes import Value

_X10_MOUSE = b"\x1b[?1000%?%p1%{1}%=%th%el%;"


class _Painting(Mode):
    """The mode in which curses draws on the screen, which is the alternate screen if there is one.

    Its value is the number of rows, or 0 when it is off. `leave` needs that number to find the last row.
    """

    def enter(self, now: Value, wanted: Value, entry: Entry) -> bytes:
        return unpadded(entry, "smcup") if wanted and not now else b""

    def leave(self, now: Value, wanted: Value, entry: Entry) -> bytes:
        """Return the bytes that end the mode and put the cursor where the shell's prompt can follow."""
        if wanted or not isinstance(now, int):
            return b""
        to_last_line = without_padding(expand(entry.strings.get("cup", b""), now - 1, 0))
        return unpadded(entry, "sgr0") + to_last_line + unpadded(entry, "rmcup") + b"\r"


class _Mouse(Mode):
    def sequence(self, value: Value, entry: Entry) -> bytes:
        return expand(entry.strings.get("XM", _X10_MOUSE), 1 if value else 0)


PAINTING = _Painting("alt-screen", usual=0)
MOUSE = _Mouse("mouse")
