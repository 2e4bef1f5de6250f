"""The table of events. It is printed a row at a time, so the columns come from the terminal's width."""

import time
import unicodedata
from itertools import accumulate

from rich.cells import cell_len

from termctl.cli import formats, output, style
from termctl.keys.curses_view import CursesView
from termctl.keys.events import Event, MouseEvent, PasteEvent, ReplyEvent, ResizeEvent, bare_event
from termctl.keys.notation import visible

# Each column's width at 80 columns, and the most that it grows to.
_COLUMNS = {
    "KEY": (17, 26),
    "KEYNAME": (14, 24),
    "UNCTRL": (9, 16),
    "CODE": (6, 12),
    "CAP": (6, 8),
    "HEX": (21, 42),
}
_DROPPED_WHEN_NARROW = ("CODE", "CAP", "HEX", "KEYNAME")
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


def _widths(timed: bool) -> dict[str, int]:
    widths = {title: least for title, (least, _) in _COLUMNS.items()}
    room = style.width() - 1 - _TIME_WIDTH * timed
    for title in _DROPPED_WHEN_NARROW:
        if sum(widths.values()) > room:
            del widths[title]
    for _ in range(room - sum(widths.values())):
        if growing := [title for title in widths if widths[title] < _COLUMNS[title][1]]:
            widths[min(growing, key=lambda title: widths[title] - _COLUMNS[title][0])] += 1
    return widths


class Table:
    def __init__(self, view: CursesView, *, timed: bool) -> None:
        self._view = view
        self._timed = timed
        self._last_time: float | None = None
        self._has_heading = False
        self._rows: dict[tuple[str, bytes], str] = {}
        self._time_cell = style.paint(f"{{:>{_TIME_WIDTH}}}", "dim") + "\n"
        self._widths = _widths(timed)

    def heading(self) -> str:
        self._has_heading = True
        titles = "".join(title.ljust(width) for title, width in self._widths.items())
        titles += "TIME".rjust(_TIME_WIDTH) if self._timed else ""
        return style.paint(titles.rstrip(), "bold") + "\n"

    def row(self, event: Event) -> str:
        if event.type == "resize" and (widths := _widths(self._timed)) != self._widths:
            self._widths, self._rows, self._has_heading = widths, {}, False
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

    def _cells(self, event: Event) -> dict[str, str]:
        head = event if len(event.raw) <= _SHOWN_BYTES else bare_event(event.type, event.raw[:_SHOWN_BYTES])
        keyname, unctrl, code = (
            "".join(formats.field(name, head, self._view)) for name in ("keyname", "unctrl", "code")
        )
        if isinstance(event, PasteEvent):
            unctrl, code = visible(str(event.content[:_SHOWN_BYTES], event.encoding, "replace")), ""
        elif isinstance(event, ResizeEvent):
            unctrl = f"{event.columns}x{event.rows}"
        cap = visible(self._view.cap(head.raw) or "")
        hex = head.raw.hex(" ")
        if len(hex) >= self._widths.get("HEX", 0):
            hex = head.raw.hex()
        texts = (event.name, _summary(event) or keyname, unctrl, code, cap, hex)
        return dict(zip(_COLUMNS, map(_legible, texts), strict=True))

    def _render(self, event: Event) -> str:
        """A long cell may run on into the next, if that is empty or matters less. The name is never cut."""
        cells = self._cells(event)
        ends = dict(zip(self._widths, accumulate(self._widths.values()), strict=True))
        runs_to = {"UNCTRL": "CODE"} if cells["CAP"] else {"UNCTRL": "CAP", "CODE": "CAP"}
        looks = {"KEY": _NAME_STYLES.get(event.type, "magenta"), "HEX": "dim"}
        row, used = "", 0
        for title, width in self._widths.items():
            cell = cells[title]
            start = max(ends[title] - width, used + 1 if used else 0)
            room = ends.get(runs_to.get(title, title), ends[title]) - start - 1
            if title != "KEY" and cell_len(cell) > room:
                cell = style.clip(cell, room) if room >= 3 else ""
            if cell:
                row += " " * (start - used) + style.paint(cell, looks.get(title, ""))
                used = start + cell_len(cell)
        return row + " " * (sum(self._widths.values()) - used)
