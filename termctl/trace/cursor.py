"""Where a program's output leaves the cursor, and the tab stops, which are set by way of the cursor."""

import codecs
import re
from collections import deque

from termctl.keys.width import text_width
from termctl.trace.sequences import CONTROL_SEQUENCE

_PIECE = re.compile(CONTROL_SEQUENCE.pattern + rb"| [\x00-\x1f\x7f] | [^\x00-\x1f\x7f]+", re.VERBOSE)
_NUMBERED = re.compile(r"\x1b\[(\??)([0-9;]{0,128})([@-~])")
_MOST_PENDING = 1 << 18
_TAB = 8


class Cursor:
    """Rows and columns count from 0.

    Following every byte is slow, and few programs ask. So output waits until someone needs the answer, and
    only its last 256 KiB are kept.
    """

    def __init__(self, rows: int, columns: int, encoding: str) -> None:
        self.rows, self.columns = rows, columns
        self._decode = codecs.getincrementaldecoder(encoding)("replace").decode
        self._pending: deque[bytes] = deque()
        self._pending_size = 0
        self._reset()

    def _reset(self) -> None:
        self._row = self._column = 0  # after text that fills the row, the column is one past the last
        # The main screen and the alternate one each have a saved cursor.
        self._saved = {False: (0, 0, False), True: (0, 0, False)}
        self._is_on_alternate_screen = False
        self._tab_stops = self._usual_tab_stops()
        self._reset_softly()

    def _reset_softly(self) -> None:
        self._top, self._bottom = 0, self.rows - 1
        self._is_relative = False  # origin mode
        self._wraps = True

    def _usual_tab_stops(self) -> set[int]:
        return set(range(_TAB, self.columns, _TAB))

    def add(self, output: bytes) -> None:
        self._pending.append(output)
        self._pending_size += len(output)
        while self._pending_size > _MOST_PENDING:
            self._pending_size -= len(self._pending.popleft())

    def position(self) -> tuple[int, int]:
        """Return the row and the column as a terminal reports them, counted from 1."""
        self._catch_up()
        row = self._row - self._top if self._is_relative else self._row
        return row + 1, min(self._column + 1, self.columns)

    def has_usual_tab_stops(self) -> bool:
        self._catch_up()
        # A stop at either edge makes no difference.
        return not (self._tab_stops ^ self._usual_tab_stops()) - {0, self.columns - 1}

    def _catch_up(self) -> None:
        for piece in map(self._decode, _PIECE.findall(b"".join(self._pending))):
            if numbered := _NUMBERED.fullmatch(piece):
                marker, digits, final = numbered.groups()
                numbers = [int(number or 0) for number in digits.split(";")]
                (self._follow_private if marker else self._follow_numbered)(numbers, final)
            elif piece < " " or piece == "\x7f":
                self._follow_control(piece)
            elif piece.isascii():
                self._advance(len(piece))
            else:
                for character in piece:
                    self._advance_by_character(text_width(character))
        self._pending.clear()
        self._pending_size = 0

    def _advance(self, cells: int) -> None:
        wraps, last = divmod(self._column + cells - 1, self.columns)
        if self._wraps:
            self._move(down=wraps)
            self._column = last + 1
        else:
            self._column = min(self._column + cells, self.columns - 1)

    def _advance_by_character(self, cells: int) -> None:
        if cells == 2 and self._column == self.columns - 1:  # it is not split between two rows
            self._column += 1
        if cells:
            self._advance(cells)

    def _move(self, *, down: int = 0, right: int = 0) -> None:
        """The scrolling region's edges stop the cursor, unless it is beyond them already."""
        top = self._top if self._row >= self._top else 0
        bottom = self._bottom if self._row <= self._bottom else self.rows - 1
        self._row = min(max(self._row + down, top), bottom)
        self._go_to_column(min(self._column, self.columns - 1) + right)

    def _go_to_column(self, column: int) -> None:
        self._column = min(max(column, 0), self.columns - 1)

    def _go_to(self, row: int, column: int) -> None:
        self._row = min(self._top + row, self._bottom) if self._is_relative else min(row, self.rows - 1)
        self._go_to_column(column)

    def _tab(self, count: int) -> None:
        stops = sorted({0, *self._tab_stops, self.columns - 1})
        ahead = [stop for stop in stops if stop > self._column][:count]
        behind = [stop for stop in stops if stop < min(self._column, self.columns - 1)][count:]
        self._column = max(ahead, default=self._column) if count > 0 else min(behind, default=0)

    def _save(self) -> None:
        self._saved[self._is_on_alternate_screen] = self._row, self._column, self._is_relative

    def _restore(self) -> None:
        self._row, self._column, self._is_relative = self._saved[self._is_on_alternate_screen]

    def _follow_control(self, control: str) -> None:
        match control:
            case "\r":
                self._column = 0
            case "\n" | "\v" | "\f" | "\x1bD":
                self._move(down=1)
            case "\x1bE":
                self._move(down=1, right=-self.columns)
            case "\x1bM":
                self._move(down=-1)
            case "\b":
                self._move(right=-1)
            case "\t":
                self._tab(1)
            case "\x1bH":
                self._tab_stops.add(min(self._column, self.columns - 1))
            case "\x1b7":
                self._save()
            case "\x1b8":
                self._restore()
            case "\x1b[!p":
                self._reset_softly()
            case "\x1bc":
                self._reset()

    def _follow_numbered(self, numbers: list[int], final: str) -> None:
        first, second = (*numbers, 0)[:2]
        count = first or 1
        match final:
            case "A" | "B" | "e":
                self._move(down=-count if final == "A" else count)
            case "C" | "D" | "a":
                self._move(right=-count if final == "D" else count)
            case "E" | "F":
                self._move(down=-count if final == "F" else count, right=-self.columns)
            case "G" | "`":
                self._go_to_column(count - 1)
            case "d":
                self._go_to(count - 1, self._column)
            case "H" | "f":
                self._go_to(count - 1, second - 1)
            case "I" | "Z":
                self._tab(-count if final == "Z" else count)
            case "L" | "M" if self._top <= self._row <= self._bottom:
                self._column = 0
            case "b":  # repeat the last character
                self._advance(count)
            case "g" if first in (0, 3):
                self._tab_stops = set() if first else self._tab_stops - {self._column}
            case "r" if count < (bottom := min(second or self.rows, self.rows)):
                self._top, self._bottom = count - 1, bottom - 1
                self._go_to(0, 0)
            case "s" if not first:
                self._save()
            case "u":
                self._restore()

    def _follow_private(self, numbers: list[int], final: str) -> None:
        for number in numbers:
            match number, final:
                case 5, "W":
                    self._tab_stops = self._usual_tab_stops()
                case 6, "h" | "l":
                    self._is_relative = final == "h"
                    self._go_to(0, 0)
                case 7, "h" | "l":
                    self._wraps = final == "h"
            if number in (1048, 1049) and final == "h":
                self._save()
            if number in (47, 1047, 1049) and final in "hl":
                self._is_on_alternate_screen = final == "h"
            if number in (1048, 1049) and final == "l":
                self._restore()
