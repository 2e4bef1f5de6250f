"""Writing into a window, and reading it back (curs_addch, curs_addstr, curs_attr, curs_clear, curs_inch)."""

from termctl.curses.calls import state
from termctl.curses.constants import A_ATTRIBUTES, A_CHARTEXT, A_COLOR, ERR, OK
from termctl.curses.screen.screen import Screen
from termctl.curses.screen.window import Window


def wmove(win: Window | None, y: int, x: int) -> int:
    """Move a window's cursor. The terminal's cursor follows at the next refresh.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: `OK`, or `ERR` if the position is outside the window, or the window is None or was deleted.
    """
    return state.on_window(win, lambda window, _: window.place_cursor(y, x))


def move(y: int, x: int) -> int:
    """Call `wmove` on `stdscr`, to move its cursor.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: `OK`, or `ERR` on failure.
    """
    return wmove(state.stdscr(), y, x)


def waddch(win: Window | None, ch: int | str) -> int:
    """Write a character at the cursor, and advance the cursor.

    Wrapping and control characters work as in `waddstr`. You may pass a multibyte character one byte at a
    time, and it appears when its last byte arrives.

    :param win: The window.
    :param ch: The character: a string, or a byte value combined with `A_` attributes.
    :return: `OK`, or `ERR` in the same cases as `waddstr`.
    """
    if isinstance(ch, str):
        return waddstr(win, ch)
    return state.on_window(
        win, lambda window, screen: window.add_byte(ch & A_CHARTEXT, ch & A_ATTRIBUTES, screen.encoding)
    )


def addch(ch: int | str) -> int:
    """Call `waddch` on `stdscr`, to write a character.

    :param ch: The character: a string, or a byte value combined with `A_` attributes.
    :return: `OK`, or `ERR` on failure.
    """
    return waddch(state.stdscr(), ch)


def mvwaddch(win: Window | None, y: int, x: int, ch: int | str) -> int:
    """Move a window's cursor, then write a character as `waddch` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :param ch: The character: a string, or a byte value combined with `A_` attributes.
    :return: `OK`, or `ERR` on failure. If the position is outside the window, nothing happens and the result
        is `ERR`.
    """
    return waddch(win, ch) if wmove(win, y, x) == OK else ERR


def mvaddch(y: int, x: int, ch: int | str) -> int:
    """Move the cursor of `stdscr`, then write a character as `waddch` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :param ch: The character: a string, or a byte value combined with `A_` attributes.
    :return: `OK`, or `ERR` on failure. If the position is outside the window, nothing happens and the result
        is `ERR`.
    """
    return mvwaddch(state.stdscr(), y, x, ch)


def waddstr(win: Window | None, text: str | bytes | None) -> int:
    """Write text at the cursor, and advance the cursor. The text appears at the next refresh.

    The text wraps at the right edge. A newline blanks the rest of the line and moves to the next one.
    Carriage return and backspace move the cursor, and a tab writes spaces up to the next multiple of 8
    columns. Other control characters are written in a visible form, such as `^A`.

    :param win: The window.
    :param text: The text to write. Bytes are decoded in the screen's encoding.
    :return: `OK`, or `ERR` if the cursor runs off the last line of a window that does not scroll. What fitted
        stays written. It is also `ERR` if `text` is None, or the window is None or was deleted.
    """

    def add(window: Window, screen: Screen) -> bool:
        if text is None:
            return False
        return window.add(text if isinstance(text, str) else text.decode(screen.encoding, "surrogateescape"))

    return state.on_window(win, add)


def addstr(text: str | bytes | None) -> int:
    """Call `waddstr` on `stdscr`, to write text.

    :param text: The text to write. Bytes are decoded in the screen's encoding.
    :return: `OK`, or `ERR` on failure.
    """
    return waddstr(state.stdscr(), text)


def mvwaddstr(win: Window | None, y: int, x: int, text: str | bytes | None) -> int:
    """Move a window's cursor, then write text as `waddstr` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :param text: The text to write. Bytes are decoded in the screen's encoding.
    :return: `OK`, or `ERR` on failure. If the position is outside the window, nothing happens and the result
        is `ERR`.
    """
    return waddstr(win, text) if wmove(win, y, x) == OK else ERR


def mvaddstr(y: int, x: int, text: str | bytes | None) -> int:
    """Move the cursor of `stdscr`, then write text as `waddstr` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :param text: The text to write. Bytes are decoded in the screen's encoding.
    :return: `OK`, or `ERR` on failure. If the position is outside the window, nothing happens and the result
        is `ERR`.
    """
    return mvwaddstr(state.stdscr(), y, x, text)


def waddnstr(win: Window | None, text: str | bytes | None, n: int) -> int:
    """Write the start of a text at the cursor, as `waddstr` does.

    :param win: The window.
    :param text: The text to write. Bytes are decoded in the screen's encoding.
    :param n: The most characters of a string, or bytes of a `bytes`, to write. A negative number means all.
    :return: `OK`, or `ERR` in the same cases as `waddstr`.
    """
    return waddstr(win, text if text is None or n < 0 else text[:n])


def addnstr(text: str | bytes | None, n: int) -> int:
    """Call `waddnstr` on `stdscr`, to write the start of a text.

    :param text: The text to write. Bytes are decoded in the screen's encoding.
    :param n: The most characters of a string, or bytes of a `bytes`, to write. A negative number means all.
    :return: `OK`, or `ERR` on failure.
    """
    return waddnstr(state.stdscr(), text, n)


def mvwaddnstr(win: Window | None, y: int, x: int, text: str | bytes | None, n: int) -> int:
    """Move a window's cursor, then write the start of a text as `waddnstr` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :param text: The text to write. Bytes are decoded in the screen's encoding.
    :param n: The most characters of a string, or bytes of a `bytes`, to write. A negative number means all.
    :return: `OK`, or `ERR` on failure. If the position is outside the window, nothing happens and the result
        is `ERR`.
    """
    return waddnstr(win, text, n) if wmove(win, y, x) == OK else ERR


def mvaddnstr(y: int, x: int, text: str | bytes | None, n: int) -> int:
    """Move the cursor of `stdscr`, then write the start of a text as `waddnstr` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :param text: The text to write. Bytes are decoded in the screen's encoding.
    :param n: The most characters of a string, or bytes of a `bytes`, to write. A negative number means all.
    :return: `OK`, or `ERR` on failure. If the position is outside the window, nothing happens and the result
        is `ERR`.
    """
    return mvwaddnstr(state.stdscr(), y, x, text, n)


def wdelch(win: Window | None) -> int:
    """Delete the character at the cursor. The rest of the line moves left, and the cursor stays.

    :param win: The window.
    :return: `OK`, or `ERR` if the window is None or was deleted.
    """
    return state.on_window(win, lambda window, _: window.delete_character())


def delch() -> int:
    """Call `wdelch` on `stdscr`, to delete a character.

    :return: `OK`, or `ERR` on failure.
    """
    return wdelch(state.stdscr())


def mvwdelch(win: Window | None, y: int, x: int) -> int:
    """Move a window's cursor, then delete a character as `wdelch` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: `OK`, or `ERR` on failure. If the position is outside the window, nothing happens and the result
        is `ERR`.
    """
    return wdelch(win) if wmove(win, y, x) == OK else ERR


def mvdelch(y: int, x: int) -> int:
    """Move the cursor of `stdscr`, then delete a character as `wdelch` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: `OK`, or `ERR` on failure. If the position is outside the window, nothing happens and the result
        is `ERR`.
    """
    return mvwdelch(state.stdscr(), y, x)


def winch(win: Window | None) -> int:
    """Return the character at a window's cursor, with its attributes.

    :param win: The window.
    :return: The code point and the attribute bits, combined with `|`. `A_CHARTEXT` separates them only for a
        code point below 256. The result is `ERR` if the window is None or was deleted.
    """
    if win is None or state.screen_of(win) is None:
        return ERR
    line = win.line(win.y)
    text, attributes = line[win.x]
    return ord((text or line[win.x - 1][0] or " ")[0]) | attributes & A_ATTRIBUTES


def inch() -> int:
    """Call `winch` on `stdscr`, to get the character at the cursor.

    :return: The code point combined with its attributes, or `ERR` on failure.
    """
    return winch(state.stdscr())


def mvwinch(win: Window | None, y: int, x: int) -> int:
    """Move a window's cursor, then get the character at the cursor as `winch` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: The code point combined with its attributes, or `ERR` on failure. If the position is outside the
        window, nothing happens and the result is `ERR`.
    """
    return winch(win) if wmove(win, y, x) == OK else ERR


def mvinch(y: int, x: int) -> int:
    """Move the cursor of `stdscr`, then get the character at the cursor as `winch` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: The code point combined with its attributes, or `ERR` on failure. If the position is outside the
        window, nothing happens and the result is `ERR`.
    """
    return mvwinch(state.stdscr(), y, x)


def winstr(win: Window | None) -> str | None:
    """Return the text from a window's cursor to the end of that line.

    :param win: The window.
    :return: The text with its trailing blanks and without attributes, or None if the window is None or was
        deleted.
    """
    return "".join(text for text, _ in win.line(win.y)[win.x :]) if win and state.screen_of(win) else None


def instr() -> str | None:
    """Call `winstr` on `stdscr`, to get the rest of the line.

    :return: The text from the cursor onwards, or None on failure.
    """
    return winstr(state.stdscr())


def mvwinstr(win: Window | None, y: int, x: int) -> str | None:
    """Move a window's cursor, then get the rest of the line as `winstr` does.

    :param win: The window.
    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: The text from the cursor onwards, or None on failure. If the position is outside the window,
        nothing happens and the result is None.
    """
    return winstr(win) if wmove(win, y, x) == OK else None


def mvinstr(y: int, x: int) -> str | None:
    """Move the cursor of `stdscr`, then get the rest of the line as `winstr` does.

    :param y: The row to move the cursor to, counted from 0 within the window.
    :param x: The column to move the cursor to, counted from 0 within the window.
    :return: The text from the cursor onwards, or None on failure. If the position is outside the window,
        nothing happens and the result is None.
    """
    return mvwinstr(state.stdscr(), y, x)


def wattrset(win: Window | None, attrs: int) -> int:
    """Replace the attributes that a window gives to text written from now on.

    :param win: The window.
    :param attrs: `A_` constants, combined with `|`.
    :return: `OK`, or `ERR` if the window is None or was deleted.
    """
    return state.on_window(win, lambda window, _: setattr(window, "attributes", attrs & A_ATTRIBUTES))


def attrset(attrs: int) -> int:
    """Call `wattrset` on `stdscr`, to set the attributes of new text.

    :param attrs: `A_` constants, combined with `|`.
    :return: `OK`, or `ERR` on failure.
    """
    return wattrset(state.stdscr(), attrs)


def _attributes_without(win: Window | None, attrs: int) -> int:
    """Return the window's attributes with `attrs` removed.

    The colour bits hold a pair number, not flags. So if `attrs` has any of them, all are removed.
    """
    if attrs & A_COLOR:
        attrs |= A_COLOR
    return win.attributes & ~attrs if win else 0


def wattron(win: Window | None, attrs: int) -> int:
    """Turn attributes on for text written from now on. The window's other attributes stay.

    :param win: The window.
    :param attrs: `A_` constants, combined with `|`.
    :return: `OK`, or `ERR` if the window is None or was deleted.
    """
    return wattrset(win, _attributes_without(win, attrs) | attrs)


def attron(attrs: int) -> int:
    """Call `wattron` on `stdscr`, to turn attributes on.

    :param attrs: `A_` constants, combined with `|`.
    :return: `OK`, or `ERR` on failure.
    """
    return wattron(state.stdscr(), attrs)


def wattroff(win: Window | None, attrs: int) -> int:
    """Turn attributes off for text written from now on. The window's other attributes stay.

    :param win: The window.
    :param attrs: `A_` constants, combined with `|`.
    :return: `OK`, or `ERR` if the window is None or was deleted.
    """
    return wattrset(win, _attributes_without(win, attrs))


def attroff(attrs: int) -> int:
    """Call `wattroff` on `stdscr`, to turn attributes off.

    :param attrs: `A_` constants, combined with `|`.
    :return: `OK`, or `ERR` on failure.
    """
    return wattroff(state.stdscr(), attrs)


def werase(win: Window | None) -> int:
    """Fill a window with blanks, and move its cursor to the top left corner.

    :param win: The window.
    :return: `OK`, or `ERR` if the window is None or was deleted.
    """
    return state.on_window(win, lambda window, _: window.blank())


def erase() -> int:
    """Call `werase` on `stdscr`, to fill it with blanks.

    :return: `OK`, or `ERR` on failure.
    """
    return werase(state.stdscr())


def wclear(win: Window | None) -> int:
    """Blank a window as `werase` does, and make its next refresh repaint the whole screen.

    :param win: The window.
    :return: `OK`, or `ERR` if the window is None or was deleted.
    """
    if win:
        win.clears_screen = True
    return werase(win)


def clear() -> int:
    """Call `wclear` on `stdscr`, to blank it and have the next refresh repaint the screen.

    :return: `OK`, or `ERR` on failure.
    """
    return wclear(state.stdscr())


def wclrtoeol(win: Window | None) -> int:
    """Blank the cursor's line from the cursor to the right edge. The cursor stays.

    :param win: The window.
    :return: `OK`, or `ERR` if the window is None or was deleted. It is also `ERR`, and nothing is blanked, if
        the cursor is on the last line and has not been moved since text wrapped.
    """
    return state.on_window(win, lambda window, _: window.clear_to_end_of_line())


def clrtoeol() -> int:
    """Call `wclrtoeol` on `stdscr`, to blank the rest of the cursor's line.

    :return: `OK`, or `ERR` on failure.
    """
    return wclrtoeol(state.stdscr())


def scrollok(win: Window | None, bf: bool) -> int:
    """Choose whether a window scrolls when text, including echoed input, runs off its last line.

    :param win: The window.
    :param bf: True to scroll up by a line. False, the default for a new window, makes the write fail.
    :return: `OK`, or `ERR` if the window is None or was deleted.
    """
    return state.on_window(win, lambda window, _: setattr(window, "scrolls", bool(bf)))
