"""Writing into a window, and reading it back (curs_addch, curs_addstr, curs_attr, curs_clear, curs_inch)."""

from termctl.curses.calls import state
from termctl.curses.constants import A_ATTRIBUTES, A_CHARTEXT, A_COLOR, ERR, OK
from termctl.curses.screen.screen import Screen
from termctl.curses.screen.window import Window


def wmove(win: Window | None, y: int, x: int) -> int:
    """Put the cursor at a place in the window."""
    return state.on_window(win, lambda window, _: window.place_cursor(y, x))


def move(y: int, x: int) -> int:
    """As `wmove`, on stdscr."""
    return wmove(state.stdscr(), y, x)


def waddch(win: Window | None, ch: int | str) -> int:
    """Write a character: a string, or as in C a byte with attributes."""
    if isinstance(ch, str):
        return waddstr(win, ch)
    return state.on_window(
        win, lambda window, screen: window.add_byte(ch & A_CHARTEXT, ch & A_ATTRIBUTES, screen.encoding)
    )


def addch(ch: int | str) -> int:
    """As `waddch`, on stdscr."""
    return waddch(state.stdscr(), ch)


def mvwaddch(win: Window | None, y: int, x: int, ch: int | str) -> int:
    """Move the window's cursor, and then do as `waddch`."""
    return waddch(win, ch) if wmove(win, y, x) == OK else ERR


def mvaddch(y: int, x: int, ch: int | str) -> int:
    """Move the cursor of stdscr, and then do as `addch`."""
    return mvwaddch(state.stdscr(), y, x, ch)


def waddstr(win: Window | None, text: str | bytes | None) -> int:
    """Write text at the cursor."""

    def add(window: Window, screen: Screen) -> bool:
        if text is None:
            return False
        return window.add(text if isinstance(text, str) else text.decode(screen.encoding, "surrogateescape"))

    return state.on_window(win, add)


def addstr(text: str | bytes | None) -> int:
    """As `waddstr`, on stdscr."""
    return waddstr(state.stdscr(), text)


def mvwaddstr(win: Window | None, y: int, x: int, text: str | bytes | None) -> int:
    """Move the window's cursor, and then do as `waddstr`."""
    return waddstr(win, text) if wmove(win, y, x) == OK else ERR


def mvaddstr(y: int, x: int, text: str | bytes | None) -> int:
    """Move the cursor of stdscr, and then do as `addstr`."""
    return mvwaddstr(state.stdscr(), y, x, text)


def waddnstr(win: Window | None, text: str | bytes | None, n: int) -> int:
    """Write at most `n` characters of a string, or bytes of bytes; all if `n` is negative."""
    return waddstr(win, text if text is None or n < 0 else text[:n])


def addnstr(text: str | bytes | None, n: int) -> int:
    """As `waddnstr`, on stdscr."""
    return waddnstr(state.stdscr(), text, n)


def mvwaddnstr(win: Window | None, y: int, x: int, text: str | bytes | None, n: int) -> int:
    """Move the window's cursor, and then do as `waddnstr`."""
    return waddnstr(win, text, n) if wmove(win, y, x) == OK else ERR


def mvaddnstr(y: int, x: int, text: str | bytes | None, n: int) -> int:
    """Move the cursor of stdscr, and then do as `addnstr`."""
    return mvwaddnstr(state.stdscr(), y, x, text, n)


def wdelch(win: Window | None) -> int:
    """Delete the character at the cursor. The rest of the line moves left."""
    return state.on_window(win, lambda window, _: window.delete_character())


def delch() -> int:
    """As `wdelch`, on stdscr."""
    return wdelch(state.stdscr())


def mvwdelch(win: Window | None, y: int, x: int) -> int:
    """Move the window's cursor, and then do as `wdelch`."""
    return wdelch(win) if wmove(win, y, x) == OK else ERR


def mvdelch(y: int, x: int) -> int:
    """Move the cursor of stdscr, and then do as `delch`."""
    return mvwdelch(state.stdscr(), y, x)


def winch(win: Window | None) -> int:
    """Return the character at the cursor, or-ed with its attributes."""
    if win is None or state.screen_of(win) is None:
        return ERR
    line = win.line(win.y)
    text, attributes = line[win.x]
    return ord((text or line[win.x - 1][0] or " ")[0]) | attributes & A_ATTRIBUTES


def inch() -> int:
    """As `winch`, on stdscr."""
    return winch(state.stdscr())


def mvwinch(win: Window | None, y: int, x: int) -> int:
    """Move the window's cursor, and then do as `winch`."""
    return winch(win) if wmove(win, y, x) == OK else ERR


def mvinch(y: int, x: int) -> int:
    """Move the cursor of stdscr, and then do as `inch`."""
    return mvwinch(state.stdscr(), y, x)


def winstr(win: Window | None) -> str | None:
    """Return the text from the cursor to the end of its line."""
    return "".join(text for text, _ in win.line(win.y)[win.x :]) if win and state.screen_of(win) else None


def instr() -> str | None:
    """As `winstr`, on stdscr."""
    return winstr(state.stdscr())


def mvwinstr(win: Window | None, y: int, x: int) -> str | None:
    """Move the window's cursor, and then do as `winstr`."""
    return winstr(win) if wmove(win, y, x) == OK else None


def mvinstr(y: int, x: int) -> str | None:
    """Move the cursor of stdscr, and then do as `instr`."""
    return mvwinstr(state.stdscr(), y, x)


def wattrset(win: Window | None, attrs: int) -> int:
    """Give what is written from now on these attributes, and no others."""
    return state.on_window(win, lambda window, _: setattr(window, "attributes", attrs & A_ATTRIBUTES))


def attrset(attrs: int) -> int:
    """As `wattrset`, on stdscr."""
    return wattrset(state.stdscr(), attrs)


def _attributes_without(win: Window | None, attrs: int) -> int:
    """A colour pair is a number, so it goes as a whole."""
    if attrs & A_COLOR:
        attrs |= A_COLOR
    return win.attributes & ~attrs if win else 0


def wattron(win: Window | None, attrs: int) -> int:
    """Add these to the attributes of what is written from now on."""
    return wattrset(win, _attributes_without(win, attrs) | attrs)


def attron(attrs: int) -> int:
    """As `wattron`, on stdscr."""
    return wattron(state.stdscr(), attrs)


def wattroff(win: Window | None, attrs: int) -> int:
    """Take these from the attributes of what is written from now on."""
    return wattrset(win, _attributes_without(win, attrs))


def attroff(attrs: int) -> int:
    """As `wattroff`, on stdscr."""
    return wattroff(state.stdscr(), attrs)


def werase(win: Window | None) -> int:
    """Blank the window, and put the cursor in its first cell."""
    return state.on_window(win, lambda window, _: window.blank())


def erase() -> int:
    """As `werase`, on stdscr."""
    return werase(state.stdscr())


def wclear(win: Window | None) -> int:
    """As `werase`, and the next refresh paints the whole screen afresh."""
    if win:
        win.clears_screen = True
    return werase(win)


def clear() -> int:
    """As `wclear`, on stdscr."""
    return wclear(state.stdscr())


def wclrtoeol(win: Window | None) -> int:
    """Blank the line from the cursor on."""
    return state.on_window(win, lambda window, _: window.clear_to_end_of_line())


def clrtoeol() -> int:
    """As `wclrtoeol`, on stdscr."""
    return wclrtoeol(state.stdscr())


def scrollok(win: Window | None, bf: bool) -> int:
    """Have writing, and so echo, scroll the window at its last line."""
    return state.on_window(win, lambda window, _: setattr(window, "scrolls", bool(bf)))
