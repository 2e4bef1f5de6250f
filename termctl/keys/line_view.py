"""A line that is being edited, in one row that scrolls sideways. It only returns the text to send."""

from __future__ import annotations

from termctl.keys.line import Line, first_character, last_character
from termctl.keys.notation import visible
from termctl.keys.width import text_width

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

_MORE_ON_THE_LEFT, _MORE_ON_THE_RIGHT = "<", ">"
_CELLS_AHEAD = 3  # kept in view after the cursor: a wide character and the mark


class LineView:
    """Draws the line. It moves left only with backspaces, so it needs no terminfo and spares the prompt.

    A `mask` is shown in place of each character. An empty mask shows nothing.
    """

    def __init__(self, mask: str | None) -> None:
        self._mask = mask
        self.forget()

    def forget(self) -> None:
        """Take the cursor to be where the line begins, with nothing after it."""
        self._start = 0  # the index of the first character in view
        self._shown: list[str] = []
        self.cursor = 0  # in cells from there

    def fits(self, line: Line, room: int) -> bool:
        """Tell whether the whole line can be shown in `room` cells."""
        return self._mask == "" or "".join(self._fill(_forwards(line.text), room)) == line.text

    def draw(self, line: Line, room: int) -> str:
        """Return what brings the row up to date. It takes at most `room` cells, and the cursor one more."""
        if self._mask == "":
            return ""
        left, right = self._in_view(line, room)
        cells = left + right
        same = 0
        while same < min(len(cells), len(self._shown)) and cells[same] == self._shown[same]:
            same += 1
        old_width, cursor = text_width("".join(self._shown)), text_width("".join(left))
        if cells == self._shown:
            text = self._move(self.cursor, cursor, cells)
        else:
            changed = text_width("".join(cells[:same]))
            new_width = text_width("".join(cells))
            text = (
                self._move(self.cursor, changed, cells)
                + "".join(cells[same:])
                + " " * (old_width - new_width)
            )
            text += "\b" * (max(old_width, new_width) - cursor) if cursor <= new_width else ""
        self._shown, self.cursor = cells, cursor
        return text

    def _in_view(self, line: Line, room: int) -> tuple[list[str], list[str]]:
        """Return what shows to the left of the cursor, and what shows to the right."""
        # When the cursor reaches the left edge, some of what is beyond it comes into view.
        if len(line.before) <= self._start:
            self._start = max(len(line.before) - room // 2, 0)
        ahead = min(self._width(line.after[:_CELLS_AHEAD]), _CELLS_AHEAD)
        left = self._left_part(line.before, room - ahead)
        return left, self._right_part(line.after, room - text_width("".join(left)))

    def _left_part(self, before: str, room: int) -> list[str]:
        characters = self._fill(_backwards(before, self._start), room)
        if sum(map(len, characters)) == len(before):
            return [*map(self._look_of, reversed(characters))]
        characters = self._fill(characters, room - 1)
        self._start = len(before) - sum(map(len, characters))
        return [_MORE_ON_THE_LEFT, *map(self._look_of, reversed(characters))]

    def _right_part(self, after: str, room: int) -> list[str]:
        characters = self._fill(_forwards(after), room)
        if sum(map(len, characters)) == len(after):
            return [*map(self._look_of, characters)]
        return [*map(self._look_of, self._fill(characters, room - 1)), _MORE_ON_THE_RIGHT]

    def _fill(self, characters: Iterable[str], room: int) -> list[str]:
        """Return as many of the characters as fit in `room` cells."""
        fitting = []
        for character in characters:
            room -= self._width(character)
            if room < 0:
                break
            fitting.append(character)
        return fitting

    def _width(self, text: str) -> int:
        return sum(text_width(self._look_of(character)) for character in _forwards(text))

    def _look_of(self, character: str) -> str:
        return self._mask or visible(character)

    @staticmethod
    def _move(start: int, stop: int, cells: list[str]) -> str:
        """Return the text that moves the cursor. To go right, it writes the same cells again."""
        if stop <= start:
            return "\b" * (start - stop)
        passed, at = [], 0
        for cell in cells:
            if start <= at < stop:
                passed.append(cell)
            at += text_width(cell)
        return "".join(passed)


def _forwards(text: str) -> Iterator[str]:
    """Yield what the user sees as characters."""
    start = 0
    while start < len(text):
        size = first_character(text, start)
        yield text[start : start + size]
        start += size


def _backwards(text: str, start: int) -> Iterator[str]:
    """Yield the characters as `_forwards` does, but from the end back to the index `start`."""
    stop = len(text)
    while stop > start:
        size = last_character(text, stop)
        yield text[stop - size : stop]
        stop -= size
