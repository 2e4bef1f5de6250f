"""A window: a rectangle of cells with a cursor, and its own input options."""

from __future__ import annotations

import codecs
from typing import TYPE_CHECKING

from rich.cells import cell_len

from termctl.curses.constants import A_ATTRIBUTES, A_COLOR
from termctl.keys.notation import visible

if TYPE_CHECKING:
    from termctl.curses.screen import Screen

MAX_SIDE = 32767
MAX_CELLS = 16 << 20
MAX_CELL_CHARACTERS = 5  # one that takes room, and those that combine with it
_TAB = 8

Cell = tuple[str, int]  # text and attributes. The right half of a wide character has no text.
BLANK: Cell = (" ", 0)


def fits_limits(rows: int, columns: int) -> bool:
    return 0 < rows <= MAX_SIDE and 0 < columns <= MAX_SIDE and rows * columns <= MAX_CELLS


def blank_grid(rows: int, columns: int) -> list[list[Cell]]:
    return [[BLANK] * columns for _ in range(rows)]


def store(line: list[Cell], x: int, cells: list[Cell]) -> None:
    """Put `cells` into `line` at `x`, and blank any half of a wide character that this leaves."""
    if not cells:
        return
    stop = x + len(cells)
    if x and not line[x][0]:
        line[x - 1] = BLANK
    line[x:stop] = cells
    if not cells[0][0]:
        line[x] = BLANK
    if cell_len(cells[-1][0][:1]) == 2:
        line[stop - 1] = BLANK
    if stop < len(line) and not line[stop][0]:
        line[stop] = BLANK


class Window:
    """C's WINDOW. Pass it to the functions of `termctl.curses`; its attributes are not public."""

    def __init__(
        self, rows: int, columns: int, top: int = 0, left: int = 0, parent: Window | None = None
    ) -> None:
        """`top` and `left` are counted within `parent`, whose cells it shares, or else on the screen."""
        self.rows, self.columns = rows, columns
        self.parent = parent
        self.top: int = top + parent.top if parent else top
        self.left: int = left + parent.left if parent else left
        self.grid: list[list[Cell]] = parent.grid if parent else blank_grid(rows, columns)
        self._origin: tuple[int, int] = (
            (parent._origin[0] + top, parent._origin[1] + left) if parent else (0, 0)
        )
        self.screen: Screen | None = None  # None once it is deleted
        self.is_pad: bool = bool(parent and parent.is_pad)
        self.viewport: tuple[int, ...] = (-1,) * 6  # a pad's last `prefresh`
        self.y = self.x = 0
        self.attributes: int = parent.attributes if parent else 0
        self.scrolls = False
        self.clears_screen = False
        self.keypad = False
        self.notimeout = False
        self.delay = -1
        self.dumped_fields: dict[str, str] = {"_idcok": ""}  # what a dump says and nothing here uses
        self.changes: dict[int, tuple[int, int]] = {}  # by row, the columns changed since the last refresh
        self.has_moved = False
        self._partial = b""
        self.touch()

    def line(self, y: int) -> list[Cell]:
        return self.grid[self._origin[0] + y][self._origin[1] : self._origin[1] + self.columns]

    def touch(self) -> None:
        self.changes = dict.fromkeys(range(self.rows), (0, self.columns))

    def move(self, y: int, x: int) -> bool:
        if not (0 <= y < self.rows and 0 <= x < self.columns):
            return False
        self.y, self.x, self.has_moved = y, x, True
        return True

    def erase(self) -> None:
        for y in range(self.rows):
            self._store(y, 0, [BLANK] * self.columns)
        self.move(0, 0)

    def clear_to_end_of_line(self) -> None:
        self._store(self.y, self.x, [BLANK] * (self.columns - self.x))

    def rub_out(self, count: int) -> None:
        """Blank the `count` cells before the cursor, and move onto the first of them."""
        for _ in range(min(count, self.y * self.columns + self.x)):
            self.move(*divmod(self.y * self.columns + self.x - 1, self.columns))
            self._store(self.y, self.x, [BLANK])

    def resize(self, rows: int, columns: int) -> None:
        """Only for a window with no parent. The grid never shrinks, since derived windows look into it."""
        width = max(columns, len(self.grid[0]))
        for line in self.grid:
            line += [BLANK] * (width - len(line))
        self.grid += blank_grid(rows - len(self.grid), width)
        self.rows, self.columns = rows, columns
        self.move(min(self.y, rows - 1), min(self.x, columns - 1))
        self.touch()

    def add_byte(self, byte: int, attributes: int, encoding: str) -> bool:
        """As in C, the bytes of a multibyte character may come one at a time."""
        decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
        text = decoder.decode(self._partial + bytes([byte]))
        self._partial = decoder.getstate()[0]
        return self.add(text, attributes)

    def add(self, text: str, attributes: int = 0) -> bool:
        """Write at the cursor as `addch` would. Returns False on running off the last line."""
        if attributes & A_COLOR:  # the character's own colour pair replaces the window's
            attributes |= self.attributes & A_ATTRIBUTES & ~A_COLOR
        else:
            attributes |= self.attributes
        self.has_moved = True
        return all(self._add(character, attributes) for character in text)

    def _add(self, character: str, attributes: int) -> bool:
        if character == "\n":
            self.clear_to_end_of_line()
            return self._next_line()
        if character in "\r\b":
            self.x = 0 if character == "\r" else max(self.x - 1, 0)
            return True
        shown = (
            " " * min(_TAB - self.x % _TAB, self.columns - self.x)
            if character == "\t"
            else visible(character)
        )
        return all(self._put(one, attributes) for one in shown)

    def _put(self, character: str, attributes: int) -> bool:
        width = cell_len(character)
        if width == 0:
            self._combine(character)
            return True
        if width > self.columns:
            return False
        if self.x + width > self.columns:
            self.clear_to_end_of_line()
            if not self._wrap():
                return False
        self._store(self.y, self.x, [(character, attributes), ("", attributes)][:width])
        self.x += width
        return self.x < self.columns or self._wrap()

    def _combine(self, character: str) -> None:
        if self.x or self.y:
            y, x = divmod(self.y * self.columns + self.x - 1, self.columns)
            line = self.line(y)
            start = x - 1 if x and not line[x][0] else x
            text, attributes = line[start]
            self._store(
                y, start, [((text + character)[:MAX_CELL_CHARACTERS], attributes), *line[start + 1 : x + 1]]
            )

    def _wrap(self) -> bool:
        self.x = self.columns - 1
        return self._next_line()

    def _next_line(self) -> bool:
        if self.y + 1 < self.rows:
            self.y += 1
        elif self.scrolls:
            for y in range(self.rows):
                self._store(y, 0, self.line(y + 1) if y + 1 < self.rows else [BLANK] * self.columns)
        else:
            return False
        self.x = 0
        return True

    def _store(self, y: int, x: int, cells: list[Cell]) -> None:
        line = self.grid[self._origin[0] + y]
        start, stop = x, x + len(cells)
        at = self._origin[1]
        start -= start > 0 and not line[at + start][0]
        stop += stop < self.columns and not line[at + stop][0]
        store(line, at + x, cells)
        first, last = self.changes.get(y, (start, stop))
        self.changes[y] = min(first, start), max(last, stop)
