"""Reading keys, and putting them back (curs_getch, curs_get_wch)."""

from termctl.curses.calls import state
from termctl.curses.constants import ERR, KEY_CODE_YES, OK
from termctl.curses.input.key_reading import read_unit
from termctl.curses.input.queue import is_function_key
from termctl.curses.screen.screen import Screen
from termctl.curses.screen.window import Window
from termctl.errors import TerminalError

MAX_PUSHED_BACK = 4096


def _read(win: Window | None, *, whole_character: bool) -> list[int]:
    screen = state.screen_of(win)
    if win is None or screen is None:
        return []
    try:
        return read_unit(win, screen, whole_character=whole_character)
    except TerminalError:
        return []


def wgetch(win: Window | None) -> int:
    """Return the next byte or KEY_ code, or ERR when the time runs out."""
    unit = _read(win, whole_character=False)
    return unit[0] if unit else ERR


def getch() -> int:
    """Return the next byte or KEY_ code from stdscr, or ERR when the time runs out."""
    return wgetch(state.stdscr())


def mvwgetch(win: Window | None, y: int, x: int) -> int:
    """Move the window's cursor, and then do as `wgetch`."""
    return wgetch(win) if win and win.place_cursor(y, x) else ERR


def mvgetch(y: int, x: int) -> int:
    """Move the cursor of stdscr, and then do as `getch`."""
    return mvwgetch(state.stdscr(), y, x)


def wget_wch(win: Window | None) -> tuple[int, int]:
    """Return (OK, a code point), (KEY_CODE_YES, a KEY_ code) or (ERR, 0)."""
    unit = _read(win, whole_character=True)
    screen = state.screen_of(win)
    if not unit or screen is None:
        return ERR, 0
    if is_function_key(unit[0]):
        return KEY_CODE_YES, unit[0]
    try:
        return OK, ord(bytes(unit).decode(screen.encoding)[0])
    except ValueError:
        return ERR, 0


def get_wch() -> tuple[int, int]:
    """As `wget_wch`, on stdscr."""
    return wget_wch(state.stdscr())


def mvwget_wch(win: Window | None, y: int, x: int) -> tuple[int, int]:
    """Move the window's cursor, and then do as `wget_wch`."""
    return wget_wch(win) if win and win.place_cursor(y, x) else (ERR, 0)


def mvget_wch(y: int, x: int) -> tuple[int, int]:
    """Move the cursor of stdscr, and then do as `get_wch`."""
    return mvwget_wch(state.stdscr(), y, x)


def _push_back(screen: Screen, codes: list[int]) -> bool:
    if len(screen.ready) + len(codes) > MAX_PUSHED_BACK or min(codes, default=-1) < 0:
        return False
    screen.ready.extendleft(reversed(codes))
    return True


def ungetch(ch: int | str) -> int:
    """Make `ch` the next thing read, on any window."""
    return unget_wch(ch) if isinstance(ch, str) else state.on_screen(lambda screen: _push_back(screen, [ch]))


def unget_wch(wch: int | str) -> int:
    """Make a character the next thing read, on any window."""
    try:
        character = wch if isinstance(wch, str) else chr(wch)
        return state.on_screen(lambda screen: _push_back(screen, list(character.encode(screen.encoding))))
    except (ValueError, OverflowError):
        return ERR


def flushinp() -> int:
    """Discard all that has been typed or pushed back, and not yet returned."""

    def discard(screen: Screen) -> None:
        for queue in (screen.unmatched, screen.line, screen.ready):
            queue.clear()
        if screen.driver:
            screen.device.require_foreground()
            screen.device.discard_input()
            screen.driver.return_editing()
        screen.finish_update()

    return state.on_screen(discard)
