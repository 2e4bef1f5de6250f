"""The table of events. It is printed a row at a time, so the columns come from the terminal's width."""

import time
import unicodedata

from rich.cells import cell_len

from termctl.cli import formats, output, style
from termctl.keys.curses_view import CursesView
from termctl.keys.events import Event, MouseEvent, PasteEvent, ReplyEvent, ResizeEvent, bare_event
from termctl.keys.notation import visible

# Each column's heading, its width at 80 columns, and the most that it grows to.
_COLUMNS = [
    ("KEY", 17, 26),
    ("KEYNAME", 14, 24),
    ("UNCTRL", 9, 16),
    ("CODE", 6, 12),
    ("CAP", 6, 8),
    ("HEX", 21, 42),
]
_TIME_WIDTH = 6
_NAME_STYLES = {"key": "bold cyan", "unknown": "bold yellow", "invalid": "bold red", "timeout": "dim"}
_SHOWN_BYTES = 64
_MAX_CACHED_ROWS = 2048


def _legible(text: str) -> str:
    """Spell out what would be invisible, or would land on the cell before it."""
    text = "".join(
        one if one.isprintable() and unicodedata.category(one) not in ("Mn", "Me") else f"U+{ord(one):04X}"
        for one in text
    )
    return output.encode(text).decode(output.ENCODING)


def _summary(event: Event) -> str | None:
    """What says more than the keyname does."""
    if isinstance(event, PasteEvent):
        return f"{len(event.content)} bytes"
    if isinstance(event, MouseEvent):
        return f"x {event.x}, y {event.y}"
    return event.kind if isinstance(event, ReplyEvent) else None


def _elapsed(seconds: float) -> str:
    if seconds < 1:
        return f"{int(seconds * 1000)}ms"
    return f"{seconds:.1f}s" if seconds < 600 else f"{seconds / 60:.0f}min"


class Table:
    def __init__(self, view: CursesView, *, timed: bool) -> None:
        self._view = view
        self._timed = timed
        self._last_time: float | None = None
        self._has_heading = False
        self._rows: dict[tuple[str, bytes], str] = {}
        self._time_cell = style.paint(f"{{:>{_TIME_WIDTH}}}", "dim") + "\n"
        self._lay_out()

    def _lay_out(self) -> None:
        self._rows.clear()
        self._widths = [width for _, width, _ in _COLUMNS]
        spare = style.width() - 1 - sum(self._widths) - _TIME_WIDTH * self._timed
        while spare > 0 and (
            growing := [n for n, column in enumerate(_COLUMNS) if self._widths[n] < column[2]]
        ):
            for index in growing[:spare]:
                self._widths[index] += 1
            spare -= len(growing)
        while (
            spare < 0 and self._widths[-1] and style.width() < 80
        ):  # a narrow terminal loses the last columns
            spare += self._widths.pop() if len(self._widths) > 2 else -spare

    def heading(self) -> str:
        self._has_heading = True
        titles = "".join(
            column[0].ljust(width) for column, width in zip(_COLUMNS, self._widths, strict=False)
        )
        return (
            style.paint(titles + "TIME".rjust(_TIME_WIDTH) if self._timed else titles.rstrip(), "bold") + "\n"
        )

    def row(self, event: Event) -> str:
        if isinstance(event, ResizeEvent):
            self._lay_out()
        cells = self._rows.get((event.name, event.raw))
        if cells is None:
            cells = self._render(event)
            if event.type == "key" and len(self._rows) < _MAX_CACHED_ROWS:
                self._rows[event.name, event.raw] = cells
        if not self._has_heading:
            cells = self.heading() + cells
        if not self._timed:
            return cells.rstrip(" ") + "\n"
        now, last = time.monotonic(), self._last_time
        self._last_time = now
        return cells + self._time_cell.format("" if last is None else _elapsed(now - last))

    def _cells(self, event: Event) -> list[str]:
        head = event if len(event.raw) <= _SHOWN_BYTES else bare_event(event.type, event.raw[:_SHOWN_BYTES])
        keyname, unctrl, code = (
            "".join(formats.field(name, head, self._view)) for name in ("keyname", "unctrl", "code")
        )
        if isinstance(event, PasteEvent):
            unctrl, code = visible(str(event.content[:_SHOWN_BYTES], event.encoding, "replace")), ""
        elif isinstance(event, ResizeEvent):
            unctrl = f"{event.columns}x{event.rows}"
        cap = visible(self._view.cap(head.raw) or "")
        return [event.name, _summary(event) or keyname, unctrl, code, cap, head.raw.hex(" ")]

    def _render(self, event: Event) -> str:
        cells = [_legible(cell) for cell in self._cells(event)][: len(self._widths)]
        starts = [sum(self._widths[:index]) for index in range(len(cells) + 1)]
        if len(cells) == len(_COLUMNS) and len(cells[-1]) >= self._widths[-1]:
            cells[-1] = cells[-1].replace(" ", "")
        row, used = "", 0
        for index, cell in enumerate(cells):
            start = max(starts[index], used + 1 if used else 0)
            # The name and the bytes are what people came for, so they may take the room of what follows.
            reach = {0: 3, 2: 5 if not "".join(cells[4:5]) else 3, 3: 4 if "".join(cells[4:5]) else 5}
            room = starts[min(reach.get(index, index + 1), len(cells))] - start - 1
            if cell and (room >= 3 or cell_len(cell) <= room):
                cell = cell if index == 0 else style.clip(cell, room)
                look = _NAME_STYLES.get(event.type, "magenta") if index == 0 else "dim" * (index == 5)
                row += " " * (start - used) + style.paint(cell, look)
                used = start + cell_len(cell)
        return row + " " * (starts[-1] - used)
