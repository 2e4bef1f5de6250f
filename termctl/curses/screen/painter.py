"""Make the terminal show a grid of cells, through terminfo."""

import time
from collections.abc import Callable

from termctl.curses import constants
from termctl.curses.screen.cells import BLANK, Cell, blank_grid
from termctl.terminfo.entry import Entry
from termctl.terminfo.padding import split_padding, unpadded
from termctl.terminfo.parameters import expand
from termctl.tty.system.device import Device

_ATTRIBUTE_CAPS = {
    constants.A_STANDOUT: "smso",
    constants.A_UNDERLINE: "smul",
    constants.A_REVERSE: "rev",
    constants.A_BLINK: "blink",
    constants.A_DIM: "dim",
    constants.A_BOLD: "bold",
    constants.A_ALTCHARSET: "smacs",
    constants.A_INVIS: "invis",
    constants.A_ITALIC: "sitm",
}
_PAINTED_ATTRIBUTES = sum(_ATTRIBUTE_CAPS)
_UNKNOWN: Cell = ("?", -1)
_BITS_A_BYTE = 9


class Painter:
    """Sends the changes between what the terminal shows and what it should show.

    If the entry lacks `clear` and `cup`, it paints only from the cursor's line downwards.
    """

    def __init__(self, entry: Entry, device: Device, encoding: str, baud: int) -> None:
        self._entry = entry
        self._device = device
        self._encoding = encoding
        self._baud = baud
        self._shown: list[list[Cell]] | None = None
        self._y = 0
        self._attributes = 0
        self._output = bytearray()

    def forget(self) -> None:
        """Forget what the terminal shows, so that the next `paint` draws everything."""
        self._shown = None

    def make_room(self, rows: int) -> None:
        """Scroll as far as is needed to have `rows` lines from the cursor down."""
        self._y = rows - 1
        self._output += b"\r" + b"\n" * self._y

    def paint(
        self, wanted: list[list[Cell]], cursor: tuple[int, int], should_stop: Callable[[], bool]
    ) -> bool:
        """Paint the lines that differ. Return False if `should_stop` cut that short."""
        shown = self._shown or self._start(len(wanted), len(wanted[0]))
        for y, line in enumerate(wanted):
            if line != shown[y]:
                if should_stop():
                    self._flush()
                    return False
                self._paint_line(y, line, shown)
                self._flush()
        self._move(*cursor, shown)
        self._flush()
        return True

    def send_now(self, cap: str) -> bool:
        """Send a capability at once. Return False if the entry does not have it."""
        has_it = self._send(cap)
        self._flush()
        return has_it

    def delay(self, milliseconds: float) -> None:
        """Pause the output: with pad characters, or by sleeping if the terminal has none."""
        if "npc" in self._entry.flags or not self._baud:
            self._flush()
            time.sleep(milliseconds / 1000)
        else:
            pad = unpadded(self._entry, "pad")[:1] or b"\0"
            self._output += pad * int(milliseconds * self._baud / (_BITS_A_BYTE * 1000))
            self._flush()

    def _start(self, rows: int, columns: int) -> list[list[Cell]]:
        self._shown = blank_grid(rows, columns)
        if self._send("clear"):
            self._y = 0
        else:
            self._shown = [[_UNKNOWN] * columns for _ in range(rows)]
        return self._shown

    def _paint_line(self, y: int, line: list[Cell], shown: list[list[Cell]]) -> None:
        differing = [x for x, cell in enumerate(line) if cell != shown[y][x]]
        start, stop = differing[0], differing[-1] + 1
        if start > 0 and not line[start][0]:  # the right half of a wide character
            start -= 1
        end_of_text = next((x + 1 for x in reversed(range(len(line))) if line[x] != BLANK), 0)
        erases = stop > end_of_text and "el" in self._entry.strings
        if erases:
            stop = max(start, end_of_text)
        flags = self._entry.flags
        would_scroll = y == len(shown) - 1 or "cup" not in self._entry.strings
        if stop == len(line) and would_scroll and "am" in flags and "xenl" not in flags:
            stop -= 1 if line[-1][0] else 2
        self._move(y, start, shown)
        self._write(line[start:stop])
        if erases:
            self._send("el")
        shown[y] = line.copy()

    def _write(self, cells: list[Cell]) -> None:
        for text, attributes in cells:
            self._set_attributes(attributes)
            self._output += text.encode(self._encoding, "replace")
        self._set_attributes(0)

    def _set_attributes(self, attributes: int) -> None:
        attributes &= _PAINTED_ATTRIBUTES
        # On a terminal with "magic cookies", a change of attributes would take up a cell.
        if attributes == self._attributes or self._entry.numbers.get("xmc", 0):
            return
        if self._attributes & constants.A_ALTCHARSET:
            self._send("rmacs")
        if self._attributes and not self._send("sgr0"):
            self._send("rmso")
            self._send("rmul")
        for attribute, cap in _ATTRIBUTE_CAPS.items():
            if attributes & attribute:
                self._send(cap)
        self._attributes = attributes

    def _move(self, y: int, x: int, shown: list[list[Cell]]) -> None:
        if not self._send("cup", y, x):
            for _ in range(abs(y - self._y)):
                self._send("cud1" if y > self._y else "cuu1")
            self._send("cr")
            if x and not self._send("cuf", x):
                self._write([BLANK if cell == _UNKNOWN else cell for cell in shown[y][:x]])
        self._y = y

    def _send(self, cap: str, *parameters: int) -> bool:
        string = self._entry.strings.get(cap)
        if string is None:
            return False
        needs_padding = "xon" not in self._entry.flags and self._entry.numbers.get("pb", 0) <= self._baud
        for text, milliseconds, is_mandatory in split_padding(
            expand(string, *parameters) if parameters else string
        ):
            self._output += text
            if milliseconds and (is_mandatory or needs_padding):
                self.delay(min(milliseconds, 1000))
        return True

    def _flush(self) -> None:
        self._device.write(bytes(self._output))
        self._output.clear()
