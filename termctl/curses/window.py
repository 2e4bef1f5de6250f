"""A window: a rectangle of cells with a cursor, and its own input options."""

from __future__ import annotations

import codecs

from rich.cells import cell_len

from termctl.curses.cells import BLANK, MAX_CELL_CHARACTERS, Cell, blank_grid, store
from termctl.curses.constants import A_ATTRIBUTES, A_COLOR
from termctl.keys.notation import visible

_TAB = 8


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
        self.origin: tuple[int, int] = (parent.origin[0] + top, parent.origin[1] + left) if parent else (0, 0)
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
        return self.grid[self.origin[0] + y][self.origin[1] : self.origin[1] + self.columns]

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
        line = self.grid[self.origin[0] + y]
        start, stop = x, x + len(cells)
        at = self.origin[1]
        # A wide character that is half overwritten changes as a whole.
        if start > 0 and not line[at + start][0]:
            start -= 1
        if stop < self.columns and not line[at + stop][0]:
            stop += 1
        store(line, at + x, cells)
        first, last = self.changes.get(y, (start, stop))
        self.changes[y] = min(first, start), max(last, stop)
