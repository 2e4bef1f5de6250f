"""Reading a line (curs_getstr, curs_get_wstr). Each returns OK, ERR or KEY_RESIZE, and the text so far."""

from termctl.curses import state
from termctl.curses.constants import ERR, OK
from termctl.curses.input_queue import is_function_key, text_of
from termctl.curses.key_reading import ERASERS, LINE_ENDS, read_unit
from termctl.curses.screen import KEY_RESIZE, Screen
from termctl.curses.window import Window
from termctl.errors import TerminalError
from termctl.keys.codes import KEY_CODES

MAX_LINE = 2047
Line = tuple[int, str]


class _Editor:
    """`limit` counts characters if it is `wide`, and else bytes."""

    def __init__(self, window: Window, screen: Screen, limit: int, *, wide: bool) -> None:
        self._window = window
        self._screen = screen
        self._limit = limit if 0 <= limit < MAX_LINE else MAX_LINE
        self._wide = wide
        self._echoes = screen.echo
        self._top, self._left = window.y, window.x
        self.text = ""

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
            elif is_function_key(code) or not self._add(text_of(unit, screen.encoding)):
                screen.alert("bel", "flash")
        return ERR

    def _add(self, character: str | None) -> bool:
        """Tell whether it is one, and the limit leaves room for it."""
        text = self.text + (character or "")
        length = len(text) if self._wide else len(text.encode(self._screen.encoding))
        if not character or length > self._limit:
            return False
        self.text = text
        if self._echoes:
            window = self._window
            scroll_count = window.scroll_count
            if window.add(character):
                self._top = max(self._top - (window.scroll_count - scroll_count), 0)
                window.has_wrapped = False
            else:  # the window's last cell cannot be used
                window.add(" ")
                self._keep_only(text[:-1])
        return True

    def _keep_only(self, text: str) -> None:
        """Shorten the line. It is written anew, since a character's echo may be of any width."""
        window = self._window
        has_changed, self.text = text != self.text, text
        if not (has_changed and self._echoes):
            return
        old_end = window.y, window.x
        window.place_cursor(min(self._top, window.rows - 1), min(self._left, window.columns - 1))
        window.add(text)
        new_end = window.y, window.x
        while (window.y, window.x) < old_end and window.add(" "):
            pass
        window.place_cursor(*new_end)


def _read(win: Window | None, n: int, *, wide: bool) -> Line:
    screen = state.screen_of(win)
    if win is None or screen is None:
        return ERR, ""
    editor = _Editor(win, screen, n, wide=wide)
    return editor.run(), editor.text


def wgetnstr(win: Window | None, n: int) -> Line:
    """Read a line of at most `n` bytes, with erase and kill. A character is never cut."""
    return _read(win, n, wide=False)


def wgetn_wstr(win: Window | None, n: int) -> Line:
    """Read a line of at most `n` characters, with erase and kill."""
    return _read(win, n, wide=True)


def mvwgetnstr(win: Window | None, y: int, x: int, n: int) -> Line:
    return wgetnstr(win, n) if win and win.place_cursor(y, x) else (ERR, "")


def mvwgetn_wstr(win: Window | None, y: int, x: int, n: int) -> Line:
    return wgetn_wstr(win, n) if win and win.place_cursor(y, x) else (ERR, "")


def wgetstr(win: Window | None) -> Line:
    return wgetnstr(win, -1)


def getstr() -> Line:
    return wgetnstr(state.stdscr(), -1)


def getnstr(n: int) -> Line:
    return wgetnstr(state.stdscr(), n)


def mvwgetstr(win: Window | None, y: int, x: int) -> Line:
    return mvwgetnstr(win, y, x, -1)


def mvgetstr(y: int, x: int) -> Line:
    return mvwgetnstr(state.stdscr(), y, x, -1)


def mvgetnstr(y: int, x: int, n: int) -> Line:
    return mvwgetnstr(state.stdscr(), y, x, n)


def wget_wstr(win: Window | None) -> Line:
    return wgetn_wstr(win, -1)


def get_wstr() -> Line:
    return wgetn_wstr(state.stdscr(), -1)


def getn_wstr(n: int) -> Line:
    return wgetn_wstr(state.stdscr(), n)


def mvwget_wstr(win: Window | None, y: int, x: int) -> Line:
    return mvwgetn_wstr(win, y, x, -1)


def mvget_wstr(y: int, x: int) -> Line:
    return mvwgetn_wstr(state.stdscr(), y, x, -1)


def mvgetn_wstr(y: int, x: int, n: int) -> Line:
    return mvwgetn_wstr(state.stdscr(), y, x, n)
