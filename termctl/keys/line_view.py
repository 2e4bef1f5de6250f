"""A line that is being edited, in one row that scrolls sideways. It only returns the text to send."""

from termctl.keys.line import Line, first_character, last_character
from termctl.keys.width import text_width


class LineView:
    """It moves with backspaces alone, so it needs no entry, and leaves what is left of it as it is.

    With a `mask`, that is shown for each character. An empty one shows nothing.
    """

    def __init__(self, mask: str | None) -> None:
        self._mask = mask
        self._start = 0  # the index of the first character in view
        self.forget()

    def forget(self) -> None:
        """Take the cursor to be where the line begins, with nothing after it."""
        self._shown: list[str] = []
        self.cursor = 0  # in cells from there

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
        """Return the characters to the left of the cursor, and those to the right."""
        before, after = line.before, line.after
        if len(before) <= self._start:  # the cursor has reached the left edge, so show some of what is there
            self._start = max(len(before) - room // 2, 0)
        left: list[str] = []
        stop = len(before)
        while stop > self._start:
            size = last_character(before, stop)
            shown = self._mask or before[stop - size : stop]
            if text_width(shown) > room:
                break
            left.append(shown)
            room -= text_width(shown)
            stop -= size
        self._start = stop
        right: list[str] = []
        start = 0
        while start < len(after):
            size = first_character(after, start)
            shown = self._mask or after[start : start + size]
            if text_width(shown) > room:
                break
            right.append(shown)
            room -= text_width(shown)
            start += size
        return left[::-1], right

    @staticmethod
    def _move(start: int, stop: int, cells: list[str]) -> str:
        """To go right, it writes again what is there."""
        if stop <= start:
            return "\b" * (start - stop)
        passed, at = [], 0
        for cell in cells:
            if start <= at < stop:
                passed.append(cell)
            at += text_width(cell)
        return "".join(passed)
