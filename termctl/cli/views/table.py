"""The table of events. It is printed a row at a time, so the columns come from the terminal's width."""

import time
import unicodedata
from dataclasses import dataclass

from termctl.cli.views import formats, output, style
from termctl.keys.curses_view import CursesView
from termctl.keys.events import Event, MouseEvent, PasteEvent, ReplyEvent, ResizeEvent, bare_event
from termctl.keys.notation import visible
from termctl.keys.width import text_width

# Each column's least width, with the space after it, and the most that it grows to. The hex of a long
# sequence runs on over CODE and CAP, which are empty for it, and then over TIME.
_COLUMNS = {
    "KEY": (22, 32),
    "KEYNAME": (14, 16),
    "UNCTRL": (16, 24),
    "HEX": (15, 29),
    "CODE": (7, 7),
    "CAP": (7, 7),
    "TIME": (5, 5),
}
_DROPPED_WHEN_NARROW = ("CAP", "CODE", "HEX", "KEYNAME", "TIME")
_GROWN_WHEN_WIDE = ("HEX", "KEY", "UNCTRL", "KEYNAME")
_NAME_STYLES = {"key": style.NAME, "unknown": style.FAULT, "invalid": style.FAULT, "timeout": style.ASIDE}
_NOT_KNOWN = "(unknown)"
_SHOWN_BYTES = 64
_MAX_CACHED_ROWS = 2048


@dataclass(frozen=True)
class _Column:
    start: int
    width: int


def _columns(timed: bool) -> dict[str, _Column]:
    widths = {title: least for title, (least, _) in _COLUMNS.items() if timed or title != "TIME"}
    room = style.width() - 1
    for title in _DROPPED_WHEN_NARROW:
        if sum(widths.values()) > room:
            widths.pop(title, None)
    for title in _GROWN_WHEN_WIDE:
        if title in widths:
            spare = room - sum(widths.values())
            widths[title] = min(widths[title] + max(spare, 0), _COLUMNS[title][1])
    columns = {}
    start = 0
    for title, width in widths.items():
        columns[title] = _Column(start, width)
        start += width
    return columns


def _legible(text: str) -> str:
    """Spell out what would be invisible, or would land on the cell before it."""
    text = "".join(
        one if one.isprintable() and unicodedata.category(one) not in ("Mn", "Me") else f"U+{ord(one):04X}"
        for one in text
    )
    return output.encode(text).decode(output.ENCODING)


def _elapsed(seconds: float) -> str:
    if seconds < 1:
        return f"{int(seconds * 1000)}ms"
    if seconds < 99:
        return f"{seconds:.1f}s"
    return f"{min(seconds / 60, 99):.0f}min"


def _cells(event: Event, view: CursesView) -> dict[str, str]:
    head = event if len(event.raw) <= _SHOWN_BYTES else bare_event(event.type, event.raw[:_SHOWN_BYTES])
    cells = {
        "KEY": event.name,
        "KEYNAME": "".join(formats.field("keyname", head, view)),
        "UNCTRL": "".join(formats.field("unctrl", head, view)),
        "HEX": head.raw.hex(),
        "CODE": "".join(formats.field("code", head, view)),
        "CAP": visible(view.cap(head.raw) or ""),
    }
    if " " in cells["CODE"]:  # curses would hand it over in pieces
        cells |= {"KEYNAME": _NOT_KNOWN, "CODE": ""}
    if isinstance(event, PasteEvent):
        cells["KEYNAME"] = output.counted(len(event.content), "byte")
        cells["UNCTRL"] = visible(str(event.content[:_SHOWN_BYTES], event.encoding, "replace"))
    elif isinstance(event, MouseEvent):
        cells["KEYNAME"] = f"x {event.x}, y {event.y}"
    elif isinstance(event, ReplyEvent):
        cells["KEYNAME"] = event.kind
    elif isinstance(event, ResizeEvent):
        cells["UNCTRL"] = f"{event.columns}x{event.rows}"
    return {title: _legible(text) for title, text in cells.items()}


class _Row:
    """A row of cells. A cell goes on the next line if the one before it has run into its column."""

    def __init__(self) -> None:
        self.text = ""
        self.used = 0
        self.in_a_burst = b""  # the whole line, kept for the keys of a paste

    def is_free(self, start: int) -> bool:
        return self.used == 0 or self.used < start

    def put(self, cell: str, start: int, look: str = "") -> None:
        if not self.is_free(start):
            self.text += "\n"
            self.used = 0
        self.text += " " * (start - self.used) + style.paint(cell, look)
        self.used = start + text_width(cell)


class Table:
    def __init__(self, view: CursesView, *, timed: bool) -> None:
        self._view = view
        self._timed = timed
        self._last_time: float | None = None
        self._has_heading = False
        self._rows: dict[tuple[str, bytes], _Row] = {}
        self._time_cell = style.paint("{:>5}", style.ASIDE)
        self._columns = _columns(timed)

    def heading(self) -> str:
        self._has_heading = True
        titles = [
            title.rjust(column.width) if title == "TIME" else title.ljust(column.width)
            for title, column in self._columns.items()
        ]
        return style.paint("".join(titles).rstrip(), style.HEADING) + "\n"

    def row(self, event: Event) -> bytes:
        if event.type == "resize" and (columns := _columns(self._timed)) != self._columns:
            self._columns = columns
            self._rows.clear()
            self._has_heading = False
        row = self._rows.get((event.name, event.raw))
        if row is None:
            row = self._render(event)
            if event.type == "key" and len(self._rows) < _MAX_CACHED_ROWS:
                self._rows[event.name, event.raw] = row
        now, last = time.monotonic(), self._last_time
        self._last_time = now
        if last is None:
            line = self._line(row, "")
        elif now - last < 0.001:
            line = row.in_a_burst = row.in_a_burst or self._line(row, "0ms")
        else:
            line = self._line(row, _elapsed(now - last))
        return line if self._has_heading else output.encode(self.heading()) + line

    def _line(self, row: _Row, elapsed: str) -> bytes:
        column = self._columns.get("TIME")
        if not (elapsed and column and row.is_free(column.start)):
            return output.encode(f"{row.text}\n")
        gap = " " * (column.start - row.used)
        return output.encode(f"{row.text}{gap}{self._time_cell.format(elapsed)}\n")

    def _render(self, event: Event) -> _Row:
        cells = _cells(event, self._view)
        is_key = event.type in ("key", "unknown", "invalid") and len(event.raw) <= _SHOWN_BYTES
        row = _Row()
        for title, column in self._columns.items():
            cell = cells.get(title)
            if not cell:
                continue
            if title == "KEY":
                row.put(cell, column.start, _NAME_STYLES.get(event.type, style.NOTE))
            elif is_key and title in ("UNCTRL", "HEX"):
                self._put_whole(row, cell, column)
            elif title == "KEYNAME" or row.is_free(column.start):
                look = style.ASIDE if cell == _NOT_KNOWN else ""
                row.put(style.clip(cell, column.width - 1), column.start, look)
        return row

    def _put_whole(self, row: _Row, cell: str, column: _Column) -> None:
        """Put a cell without clipping it. It wraps within its column, never between the digits of a byte."""
        room = max((style.width() - column.start) // 2 * 2, 2)
        for start in range(0, len(cell), room):
            row.put(cell[start : start + room], column.start)
