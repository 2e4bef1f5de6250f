"""Where on the screen a prompt and its line are. It only returns the text to send.

The script may have printed a prompt of its own, so we do not know in which column we begin. We do not ask
either, since the answer would come behind keys that belong to the next reader. Instead we make sure of the
room that we need: we write that many spaces, and move back over them. If the row has the room, the cursor is
where it was. If not, the spaces have wrapped, and the cursor stops at the start of the next row.

One case is inexact. If the spaces end at the very edge, most terminals hold the cursor back by a cell. The
line then covers the last cell of the script's prompt. That is usually a space.
"""

from termctl.keys.line import Line
from termctl.keys.line_view import LineView
from termctl.keys.prompt import without_styles
from termctl.keys.width import text_width

_ROOM_STEP = 10  # room is taken this many cells at a time
_ERASE_RIGHT, _ERASE_BELOW = "\x1b[K", "\x1b[J"


def _left(cells: int) -> str:
    """Return the text that moves the cursor left. Unlike a backspace, it never goes up a row."""
    return f"\x1b[{cells}D" if cells else ""


class LineRow:
    """Places a prompt and its line on the screen. `prompt` is the last line of the prompt.

    If `backspace_crosses_rows`, we can go back over a line that a resize has wrapped.
    """

    def __init__(
        self, prompt: str, mask: str | None, columns: int, *, is_ansi: bool, backspace_crosses_rows: bool
    ) -> None:
        self._prompt = prompt
        self._prompt_width = text_width(without_styles(prompt))
        self._view = LineView(mask)
        self._is_hidden = mask == ""
        self._columns = columns
        self._is_ansi = is_ansi
        self._backspace_crosses_rows = backspace_crosses_rows
        self._room = 0  # the cells that the line is sure to have
        self._has_whole_row = False

    def begin(self, line: Line) -> str:
        """Return the prompt, with room for a short line after it."""
        if self._room_beside_prompt() < _ROOM_STEP:
            return self._prompt  # the line will find room on the next row
        if self._prompt and not self._is_hidden:
            self._room = self._room_for(line, least=2 * _ROOM_STEP)
        return self._reserve(self._prompt_width + self._room) + self._prompt

    def draw(self, line: Line, columns: int) -> str:
        """Return what brings the screen up to date."""
        resizing = "" if columns == self._columns else self._resize(columns)
        return resizing + self._make_room(line) + self._view.draw(line, self._room)

    def refresh(self) -> str:
        """Prepare for the next `draw` to start afresh, since other output may have damaged the row."""
        if not self._is_ansi:
            return self.start_new_row(self._columns)
        erasing = _left(self._prompt_width + self._view.cursor) + _ERASE_RIGHT
        self._forget()
        return erasing + (self.start_new_row(self._columns) if self._prompt else "")

    def start_new_row(self, columns: int) -> str:
        """Go to the start of a row that has nothing on it, and write the prompt there."""
        self._columns = columns
        self._forget()
        self._has_whole_row = True
        # A row's worth of spaces wraps, unless the cursor was at the start of its row.
        return (" " * self._columns + "\r" + _ERASE_RIGHT if self._is_ansi else "\r\n") + self._prompt

    def _forget(self) -> None:
        self._view.forget()
        self._room = 0

    def _room_beside_prompt(self) -> int:
        return self._columns - self._prompt_width - 1  # the cursor needs a cell

    def _room_for(self, line: Line, least: int) -> int:
        most = self._room_beside_prompt()
        if most < _ROOM_STEP:
            return max(self._columns - 1, 1)
        return next((room for room in range(least, most, _ROOM_STEP) if self._view.fits(line, room)), most)

    def _make_room(self, line: Line) -> str:
        if self._view.fits(line, self._room):
            return ""
        room = self._room_for(line, least=self._room + _ROOM_STEP)
        if room == self._room:  # there is no more, so the line scrolls
            return ""
        erasing = self._view.draw(Line(), self._room)
        self._room = room
        return erasing + self._reserve(room)

    def _reserve(self, cells: int) -> str:
        return " " * cells + _left(cells) if self._is_ansi else ""

    def _resize(self, columns: int) -> str:
        """Some terminals cut a row that has become too long, and others wrap it. Either moves the cursor."""
        cursor = self._view.cursor
        start = self._prompt_width or columns // 2  # a guess at the most that a script's own prompt takes
        cursor_still_fits = columns > self._columns or cursor == 0 or start + cursor < columns
        self._columns = columns
        self._forget()
        if self._is_ansi and (cursor_still_fits or self._backspace_crosses_rows):
            return "\b" * cursor + _ERASE_BELOW
        if self._is_ansi and self._has_whole_row:
            return "\r" + _ERASE_BELOW + self._prompt
        return self.start_new_row(columns)  # the old row stays, since a part of it may be the script's
