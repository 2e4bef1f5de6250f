"""A window: a rectangle of cells with a cursor, and its own input options."""

from __future__ import annotations

import codecs
from typing import TYPE_CHECKING

from termctl.curses.constants import A_ATTRIBUTES, A_COLOR
from termctl.curses.screen.cells import BLANK, MAX_CELL_CHARACTERS, Cell, blank_grid, resized_grid, store
from termctl.curses.screen.stdlib_hints import missing_attribute
from termctl.keys.notation import visible
from termctl.keys.width import text_width

_TAB = 8


class Window:
    """A rectangle of text with its own cursor and input options, like `WINDOW` in C.

    Get one from a function such as `initscr`, `newwin` or `newpad`, and pass it to the functions of
    `termctl.curses`. Its constructor, attributes and methods are not public.
    """

    def __init__(
        self, rows: int, columns: int, top: int = 0, left: int = 0, parent: Window | None = None
    ) -> None:
        """With a `parent`, share its cells and count `top` and `left` from its corner, not the screen's."""
        self.rows, self.columns = rows, columns
        self.parent = parent
        self.top: int = top + parent.top if parent else top
        self.left: int = left + parent.left if parent else left
        self.grid: list[list[Cell]] = parent.grid if parent else blank_grid(rows, columns)
        self.offset = (top, left) if parent else (0, 0)  # within the parent
        self.children: list[Window] = []
        if parent:
            parent.children.append(self)
        self.is_pad: bool = bool(parent and parent.is_pad)
        self.viewport: tuple[int, ...] = (-1,) * 6  # for a pad, the coordinates of its last `prefresh`
        self.y = self.x = 0
        self.attributes: int = parent.attributes if parent else 0
        self.scrolls = False
        self.clears_screen = False
        self.uses_keypad = False
        self.waits_for_sequences = False
        self.delay = -1
        self.dumped_fields: dict[str, str] = {"_idcok": ""}  # unused dump fields, kept for `putwin`
        self.changes: dict[int, tuple[int, int]] = {}  # by row, the columns changed since the last refresh
        self.has_moved = False
        self.has_wrapped = False  # the cursor has run off a line's end, and not been moved since
        self.scroll_count = 0
        self._partial = b""
        self.touch()

    if not TYPE_CHECKING:  # so that mypy still reports a wrong name

        def __getattr__(self, name):
            raise missing_attribute(name)

    @property
    def origin(self) -> tuple[int, int]:
        """The position of the window's top left cell in the grid that it shares with its ancestors."""
        if self.parent is None:
            return 0, 0
        y, x = self.parent.origin
        return y + self.offset[0], x + self.offset[1]

    def line(self, y: int) -> list[Cell]:
        top, left = self.origin
        return self.grid[top + y][left : left + self.columns]

    def take_changes_of_ancestors(self) -> None:
        """Mark as changed the cells of this window that were written through one of its ancestors."""
        if self.parent is None:
            return
        self.parent.take_changes_of_ancestors()
        top, left = self.offset
        for y, (start, stop) in self.parent.changes.items():
            start, stop = max(start - left, 0), min(stop - left, self.columns)
            if 0 <= y - top < self.rows and start < stop:
                self._mark(y - top, start, stop)

    def touch(self) -> None:
        self.changes = dict.fromkeys(range(self.rows), (0, self.columns))

    def place_cursor(self, y: int, x: int) -> bool:
        if not (0 <= y < self.rows and 0 <= x < self.columns):
            return False
        self.y, self.x = y, x
        self.has_moved, self.has_wrapped = True, False
        return True

    def blank(self) -> None:
        for y in range(self.rows):
            self._store(y, 0, [BLANK] * self.columns)
        self.place_cursor(0, 0)

    def clear_to_end_of_line(self) -> bool:
        """Blank the line from the cursor on. Return False, and do nothing, after a wrap on the last row.

        In that case the cursor may be on the character that was just written, which must not be erased.
        """
        if self.has_wrapped and self.y == self.rows - 1:
            return False
        self.has_wrapped = False
        self._blank_rest_of_line()
        return True

    def _blank_rest_of_line(self) -> None:
        self._store(self.y, self.x, [BLANK] * (self.columns - self.x))

    def delete_character(self) -> None:
        line = self.line(self.y)
        start = self.x - 1 if self.x and not line[self.x][0] else self.x
        width = 2 if start + 1 < self.columns and not line[start + 1][0] else 1
        self._store(self.y, start, line[start + width :] + [BLANK] * width)

    def rub_out(self, count: int) -> None:
        """Blank the `count` cells before the cursor, and move onto the first of them."""
        for _ in range(min(count, self.y * self.columns + self.x)):
            self.place_cursor(*divmod(self.y * self.columns + self.x - 1, self.columns))
            self._store(self.y, self.x, [BLANK])

    def set_size(self, rows: int, columns: int) -> bool:
        """Resize the window, and cut its derived windows to fit. Return False if its parent is too small."""
        if (rows, columns) == (self.rows, self.columns):
            return True
        if self.parent is None:
            self.grid[:] = resized_grid(self.grid, rows, columns)
        elif self.offset[0] + rows > self.parent.rows or self.offset[1] + columns > self.parent.columns:
            return False
        self.take_size(rows, columns)
        return True

    def take_size(self, rows: int, columns: int) -> None:
        if self.dumped_fields.get("_regbottom") == str(self.rows - 1):
            del self.dumped_fields["_regbottom"]
        self.rows, self.columns = rows, columns
        self.y, self.x = min(self.y, rows - 1), min(self.x, columns - 1)
        self.touch()
        for child in self.children:
            top, left = child.offset = min(child.offset[0], rows - 1), min(child.offset[1], columns - 1)
            child.take_size(min(child.rows, rows - top), min(child.columns, columns - left))

    def add_byte(self, byte: int, attributes: int, encoding: str) -> bool:
        """Write one byte. The bytes of a multibyte character are collected until it is complete, as in C."""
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
            has_room = self._next_line()
            self.has_wrapped &= not has_room
            return has_room
        if character in "\r\b":
            self.has_wrapped &= character == "\b" and self.x == 0
            self.x = 0 if character == "\r" else max(self.x - 1, 0)
            return True
        shown = (
            " " * min(_TAB - self.x % _TAB, self.columns - self.x)
            if character == "\t"
            else visible(character)
        )
        return all(self._put(one, attributes) for one in shown)

    def _put(self, character: str, attributes: int) -> bool:
        width = text_width(character)
        if width == 0:
            self._combine(character)
            return True
        if width > self.columns:
            return False
        if self.x + width > self.columns:
            self._blank_rest_of_line()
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
        self.has_wrapped = True
        return self._next_line()

    def _next_line(self) -> bool:
        if self.y + 1 < self.rows:
            self.y += 1
        elif self.scrolls:
            self.scroll_count += 1
            for y in range(self.rows):
                self._store(y, 0, self.line(y + 1) if y + 1 < self.rows else [BLANK] * self.columns)
        else:
            return False
        self.x = 0
        return True

    def _store(self, y: int, x: int, cells: list[Cell]) -> None:
        top, at = self.origin
        line = self.grid[top + y]
        start, stop = x, x + len(cells)
        # A wide character that is half overwritten changes as a whole.
        if start > 0 and not line[at + start][0]:
            start -= 1
        if stop < self.columns and not line[at + stop][0]:
            stop += 1
        store(line, at + x, cells)
        self._mark(y, start, stop)

    def _mark(self, y: int, start: int, stop: int) -> None:
        first, last = self.changes.get(y, (start, stop))
        self.changes[y] = min(first, start), max(last, stop)
