"""The line editor that `getstr` and its variants use."""

from termctl.curses.constants import ERR, OK
from termctl.curses.input.key_reading import ERASERS, LINE_ENDS, read_unit
from termctl.curses.input.queue import Unit, is_function_key, text_of
from termctl.curses.screen.screen import KEY_RESIZE, Screen
from termctl.curses.screen.window import Window
from termctl.errors import TerminalError
from termctl.keys.codes import KEY_CODES

MAX_LINE = 2047


class LineEditor:
    """Reads and edits one line. `limit` counts characters if `wide` is true, and bytes otherwise."""

    def __init__(self, window: Window, screen: Screen, limit: int, *, wide: bool) -> None:
        self._window = window
        self._screen = screen
        self._limit = limit if 0 <= limit < MAX_LINE else MAX_LINE
        self._wide = wide
        self._echoes = screen.echo
        self._top, self._left = window.y, window.x
        self.text = ""
        # `_ends[i]` is the cursor's (row, column) after echoing i characters. Row 0 is where the line starts.
        self._ends = [(0, window.x)]

    def run(self) -> int:
        screen, window = self._screen, self._window
        try:
            with screen.reading_a_line():
                status = self._edit()
                window.place_cursor(min(window.y + 1, window.rows - 1), 0)
                screen.show(window)
        except TerminalError:
            return ERR
        return status

    def _edit(self) -> int:
        screen, window = self._screen, self._window
        shell = screen.driver.shell if screen.driver else None
        erase, kill = (shell.character(name) if shell else None for name in ("erase", "kill"))
        while unit := read_unit(window, screen, whole_character=True):
            code = unit[0]
            if code in LINE_ENDS:
                if self._echoes and window.scrolls and window.y == window.rows - 1:
                    window.add("\n")
                return OK
            if code == KEY_RESIZE:
                return KEY_RESIZE
            if code in ERASERS or code == erase:
                self._keep_only(self.text[:-1])
            elif code == kill or (self._wide and code == KEY_CODES["KEY_EOL"]):
                self._keep_only("")
            elif is_function_key(code) or not self._add(self._text_of(unit)):
                screen.alert("bel", "flash")
        return ERR

    def _text_of(self, unit: Unit) -> str | None:
        """Decode a unit. Unless the editor is `wide`, invalid bytes are kept, as `os.fsdecode` keeps them."""
        text = text_of(unit, self._screen.encoding)
        return text if text or self._wide else bytes(unit).decode(self._screen.encoding, "surrogateescape")

    def _add(self, characters: str | None) -> bool:
        """Append characters to the line. Return False if there are none, or they would exceed the limit."""
        text = self.text + (characters or "")
        length = len(text) if self._wide else len(text.encode(self._screen.encoding, "surrogateescape"))
        if not characters or length > self._limit:
            return False
        for character in characters:
            self.text += character
            if self._echoes:
                self._echo(character)
        return True

    def _echo(self, character: str) -> None:
        window = self._window
        y, scroll_count = window.y, window.scroll_count
        fits = window.add(character)
        scrolled = window.scroll_count - scroll_count
        self._ends.append((self._ends[-1][0] + window.y - y + scrolled, window.x))
        if fits:
            self._top = max(self._top - scrolled, 0)
            window.has_wrapped = False
        else:  # the window's last cell cannot be used
            window.add(" ")
            self._keep_only(self.text[:-1])

    def _keep_only(self, text: str) -> None:
        window = self._window
        has_changed, self.text = text != self.text, text
        if not (has_changed and self._echoes):
            return
        old_end, (old_row, old_x) = (window.y, window.x), self._ends[-1]
        del self._ends[len(text) + 1 :]
        row, x = self._ends[-1]
        y = min(self._top + row, window.rows - 1)
        is_in_place = y - row == window.y - old_row and (row, x) != (old_row, old_x)
        # Write the whole line again if the window has scrolled, or only a combining character was erased.
        if not (is_in_place and window.place_cursor(y, x)):
            window.place_cursor(min(self._top, window.rows - 1), min(self._left, window.columns - 1))
            window.add(text)
        new_end = window.y, window.x
        while (window.y, window.x) < old_end and window.add(" "):
            pass
        window.place_cursor(*new_end)
