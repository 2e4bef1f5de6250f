"""Writing into a window, and reading it back (curs_addch, curs_addstr, curs_attr, curs_clear, curs_inch)."""

from termctl.curses import state
from termctl.curses.constants import A_ATTRIBUTES, A_CHARTEXT, A_COLOR, ERR, OK
from termctl.curses.screen import Screen
from termctl.curses.window import Window


def wmove(win: Window | None, y: int, x: int) -> int:
    return state.on_window(win, lambda window, _: window.place_cursor(y, x))


def move(y: int, x: int) -> int:
    return wmove(state.stdscr(), y, x)


def waddch(win: Window | None, ch: int | str) -> int:
    """Write a character: a string, or as in C a byte with attributes."""
    if isinstance(ch, str):
        return waddstr(win, ch)
    return state.on_window(
        win, lambda window, screen: window.add_byte(ch & A_CHARTEXT, ch & A_ATTRIBUTES, screen.encoding)
    )


def addch(ch: int | str) -> int:
    return waddch(state.stdscr(), ch)


def mvwaddch(win: Window | None, y: int, x: int, ch: int | str) -> int:
    return waddch(win, ch) if wmove(win, y, x) == OK else ERR


def mvaddch(y: int, x: int, ch: int | str) -> int:
    return mvwaddch(state.stdscr(), y, x, ch)


def waddstr(win: Window | None, text: str | bytes | None) -> int:
    def add(window: Window, screen: Screen) -> bool:
        if text is None:
            return False
        return window.add(text if isinstance(text, str) else text.decode(screen.encoding, "surrogateescape"))

    return state.on_window(win, add)


def addstr(text: str | bytes | None) -> int:
    return waddstr(state.stdscr(), text)


def mvwaddstr(win: Window | None, y: int, x: int, text: str | bytes | None) -> int:
    return waddstr(win, text) if wmove(win, y, x) == OK else ERR


def mvaddstr(y: int, x: int, text: str | bytes | None) -> int:
    return mvwaddstr(state.stdscr(), y, x, text)


def waddnstr(win: Window | None, text: str | bytes | None, n: int) -> int:
    """Write at most `n` characters of a string, or bytes of bytes; all if `n` is negative."""
    return waddstr(win, text if text is None or n < 0 else text[:n])


def addnstr(text: str | bytes | None, n: int) -> int:
    return waddnstr(state.stdscr(), text, n)


def mvwaddnstr(win: Window | None, y: int, x: int, text: str | bytes | None, n: int) -> int:
    return waddnstr(win, text, n) if wmove(win, y, x) == OK else ERR


def mvaddnstr(y: int, x: int, text: str | bytes | None, n: int) -> int:
    return mvwaddnstr(state.stdscr(), y, x, text, n)


def wdelch(win: Window | None) -> int:
    """Delete the character at the cursor. The rest of the line moves left."""
    return state.on_window(win, lambda window, _: window.delete_character())


def delch() -> int:
    return wdelch(state.stdscr())


def mvwdelch(win: Window | None, y: int, x: int) -> int:
    return wdelch(win) if wmove(win, y, x) == OK else ERR


def mvdelch(y: int, x: int) -> int:
    return mvwdelch(state.stdscr(), y, x)


def winch(win: Window | None) -> int:
    """Return the character at the cursor, or-ed with its attributes."""
    if win is None or state.screen_of(win) is None:
        return ERR
    line = win.line(win.y)
    text, attributes = line[win.x]
    return ord((text or line[win.x - 1][0] or " ")[0]) | attributes & A_ATTRIBUTES


def inch() -> int:
    return winch(state.stdscr())


def mvwinch(win: Window | None, y: int, x: int) -> int:
    return winch(win) if wmove(win, y, x) == OK else ERR


def mvinch(y: int, x: int) -> int:
    return mvwinch(state.stdscr(), y, x)


def winstr(win: Window | None) -> str | None:
    """Return the text from the cursor to the end of its line."""
    return "".join(text for text, _ in win.line(win.y)[win.x :]) if win and state.screen_of(win) else None


def instr() -> str | None:
    return winstr(state.stdscr())


def mvwinstr(win: Window | None, y: int, x: int) -> str | None:
    return winstr(win) if wmove(win, y, x) == OK else None


def mvinstr(y: int, x: int) -> str | None:
    return mvwinstr(state.stdscr(), y, x)


def wattrset(win: Window | None, attrs: int) -> int:
    return state.on_window(win, lambda window, _: setattr(window, "attributes", attrs & A_ATTRIBUTES))


def attrset(attrs: int) -> int:
    return wattrset(state.stdscr(), attrs)


def _attributes_without(win: Window | None, attrs: int) -> int:
    """A colour pair is a number, so it goes as a whole."""
    if attrs & A_COLOR:
        attrs |= A_COLOR
    return win.attributes & ~attrs if win else 0


def wattron(win: Window | None, attrs: int) -> int:
    return wattrset(win, _attributes_without(win, attrs) | attrs)


def attron(attrs: int) -> int:
    return wattron(state.stdscr(), attrs)


def wattroff(win: Window | None, attrs: int) -> int:
    return wattrset(win, _attributes_without(win, attrs))


def attroff(attrs: int) -> int:
    return wattroff(state.stdscr(), attrs)


def werase(win: Window | None) -> int:
    return state.on_window(win, lambda window, _: window.blank())


def erase() -> int:
    return werase(state.stdscr())


def wclear(win: Window | None) -> int:
    """As `werase`, and the next refresh paints the whole screen afresh."""
    if win:
        win.clears_screen = True
    return werase(win)


def clear() -> int:
    return wclear(state.stdscr())


def wclrtoeol(win: Window | None) -> int:
    return state.on_window(win, lambda window, _: window.clear_to_end_of_line())


def clrtoeol() -> int:
    return wclrtoeol(state.stdscr())


def scrollok(win: Window | None, bf: bool) -> int:
    """Have writing, and so echo, scroll the window at its last line."""
    return state.on_window(win, lambda window, _: setattr(window, "scrolls", bool(bf)))
