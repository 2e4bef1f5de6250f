"""The curses input API, function for function, with C's names, argument order and return values.

`stdscr`, `LINES`, `COLS` and `ESCDELAY` follow the current screen, so read them through the module.
"""

# fmt: off
# ruff: noqa: I001
import sys as _sys
from types import ModuleType as _ModuleType

from termctl.curses import state as _state
from termctl.curses.constants import (
    KEY_F, OK, ERR, KEY_CODE_YES, A_NORMAL, A_CHARTEXT, A_COLOR, A_ATTRIBUTES, A_STANDOUT, A_UNDERLINE,
    A_REVERSE, A_BLINK, A_DIM, A_BOLD, A_ALTCHARSET, A_INVIS, A_PROTECT, A_HORIZONTAL, A_LEFT, A_LOW,
    A_RIGHT, A_TOP, A_VERTICAL, A_ITALIC,
)
from termctl.curses.drawing import (
    wmove, move, waddch, addch, mvwaddch, mvaddch, waddstr, addstr, mvwaddstr, mvaddstr, winch, inch,
    mvwinch, mvinch, winstr, instr, wattrset, attrset, wattron, attron, wattroff, attroff, werase, erase,
    wclear, clear, wclrtoeol, clrtoeol, scrollok, waddnstr, addnstr, mvwaddnstr, mvaddnstr, wdelch, delch,
    mvwdelch, mvdelch, mvwinstr, mvinstr,
)
from termctl.curses.dump import (
    putwin, getwin,
)
from termctl.curses.environment import (
    filter, nofilter, use_env, use_tioctl, use_extended_names, napms, delay_output,
)
from termctl.curses.getch_calls import (
    wgetch, getch, mvwgetch, mvgetch, wget_wch, get_wch, mvwget_wch, mvget_wch, ungetch, unget_wch,
    flushinp,
)
from termctl.curses.getstr_calls import (
    getstr, wgetstr, mvgetstr, mvwgetstr, getnstr, wgetnstr, mvgetnstr, mvwgetnstr, get_wstr, wget_wstr,
    mvget_wstr, mvwget_wstr, getn_wstr, wgetn_wstr, mvgetn_wstr, mvwgetn_wstr,
)
from termctl.curses.inopts import (
    cbreak, nocbreak, raw, noraw, halfdelay, echo, noecho, nl, nonl, intrflush, qiflush, noqiflush, keypad,
    meta, nodelay, notimeout, timeout, wtimeout, typeahead, set_escdelay, get_escdelay, is_cbreak, is_raw,
    is_echo, is_nl, is_keypad, is_nodelay, is_notimeout, wgetdelay,
)
from termctl.curses.keydefs import (
    has_key, define_key, key_defined, keybound, keyok, prefer_extended_keys,
)
from termctl.curses.lifecycle import (
    newterm, initscr, set_term, endwin, isendwin, delscreen, wrapper, def_prog_mode, def_shell_mode,
    reset_prog_mode, reset_shell_mode, savetty, resetty,
)
from termctl.curses.mouse_calls import (
    mousemask, getmouse, ungetmouse, mouseinterval, has_mouse, wenclose, wmouse_trafo, mouse_trafo,
)
from termctl.curses.mouse_queue import (
    MEVENT, BUTTON_CTRL, BUTTON_SHIFT, BUTTON_ALT, REPORT_MOUSE_POSITION, ALL_MOUSE_EVENTS,
)
from termctl.curses.naming import (
    unctrl, wunctrl, keyname, key_name, use_legacy_coding,
)
from termctl.curses.resize_calls import (
    resizeterm, resize_term, is_term_resized, wresize,
)
from termctl.curses.terminal_calls import (
    tigetflag, tigetnum, tigetstr, tparm, putp, erasechar, killchar, erasewchar, killwchar, baudrate,
    termname, longname, has_ic, has_il, beep, flash, curs_set,
)
from termctl.curses.window_calls import (
    newwin, derwin, newpad, delwin, getyx, getmaxyx, getbegyx, is_pad, touchwin, wnoutrefresh, doupdate,
    wrefresh, refresh, pnoutrefresh, prefresh, subwin, subpad, mvwin,
)
from termctl.curses.mouse_queue import BUTTON_MASKS as _BUTTON_MASKS
from termctl.curses.screen import Screen
from termctl.curses.window import Window
from termctl.keys.codes import KEY_CODES as _KEY_CODES, KEY_F0, KEY_MAX, KEY_MIN

__all__ = [  # noqa: RUF022
    "KEY_F", "OK", "ERR", "KEY_CODE_YES", "A_NORMAL", "A_CHARTEXT", "A_COLOR", "A_ATTRIBUTES", "A_STANDOUT",
    "A_UNDERLINE", "A_REVERSE", "A_BLINK", "A_DIM", "A_BOLD", "A_ALTCHARSET", "A_INVIS", "A_PROTECT",
    "A_HORIZONTAL", "A_LEFT", "A_LOW", "A_RIGHT", "A_TOP", "A_VERTICAL", "A_ITALIC",
    "wmove", "move", "waddch", "addch", "mvwaddch", "mvaddch", "waddstr", "addstr", "mvwaddstr", "mvaddstr",
    "winch", "inch", "mvwinch", "mvinch", "winstr", "instr", "wattrset", "attrset", "wattron", "attron",
    "wattroff", "attroff", "werase", "erase", "wclear", "clear", "wclrtoeol", "clrtoeol", "scrollok",
    "waddnstr", "addnstr", "mvwaddnstr", "mvaddnstr", "wdelch", "delch", "mvwdelch", "mvdelch", "mvwinstr",
    "mvinstr",
    "putwin", "getwin",
    "filter", "nofilter", "use_env", "use_tioctl", "use_extended_names", "napms", "delay_output",
    "wgetch", "getch", "mvwgetch", "mvgetch", "wget_wch", "get_wch", "mvwget_wch", "mvget_wch", "ungetch",
    "unget_wch", "flushinp",
    "getstr", "wgetstr", "mvgetstr", "mvwgetstr", "getnstr", "wgetnstr", "mvgetnstr", "mvwgetnstr",
    "get_wstr", "wget_wstr", "mvget_wstr", "mvwget_wstr", "getn_wstr", "wgetn_wstr", "mvgetn_wstr",
    "mvwgetn_wstr",
    "cbreak", "nocbreak", "raw", "noraw", "halfdelay", "echo", "noecho", "nl", "nonl", "intrflush",
    "qiflush", "noqiflush", "keypad", "meta", "nodelay", "notimeout", "timeout", "wtimeout", "typeahead",
    "set_escdelay", "get_escdelay", "is_cbreak", "is_raw", "is_echo", "is_nl", "is_keypad", "is_nodelay",
    "is_notimeout", "wgetdelay",
    "has_key", "define_key", "key_defined", "keybound", "keyok", "prefer_extended_keys",
    "newterm", "initscr", "set_term", "endwin", "isendwin", "delscreen", "wrapper", "def_prog_mode",
    "def_shell_mode", "reset_prog_mode", "reset_shell_mode", "savetty", "resetty",
    "mousemask", "getmouse", "ungetmouse", "mouseinterval", "has_mouse", "wenclose", "wmouse_trafo",
    "mouse_trafo",
    "MEVENT", "BUTTON_CTRL", "BUTTON_SHIFT", "BUTTON_ALT", "REPORT_MOUSE_POSITION", "ALL_MOUSE_EVENTS",
    "unctrl", "wunctrl", "keyname", "key_name", "use_legacy_coding",
    "resizeterm", "resize_term", "is_term_resized", "wresize",
    "tigetflag", "tigetnum", "tigetstr", "tparm", "putp", "erasechar", "killchar", "erasewchar",
    "killwchar", "baudrate", "termname", "longname", "has_ic", "has_il", "beep", "flash", "curs_set",
    "newwin", "derwin", "newpad", "delwin", "getyx", "getmaxyx", "getbegyx", "is_pad", "touchwin",
    "wnoutrefresh", "doupdate", "wrefresh", "refresh", "pnoutrefresh", "prefresh", "subwin", "subpad",
    "mvwin",
    "Screen", "Window", "KEY_F0", "KEY_MAX", "KEY_MIN",
]
# fmt: on

_CONSTANTS = {name: code for name, code in _KEY_CODES.items() if name.isidentifier()} | _BUTTON_MASKS
_CONSTANTS |= {f"KEY_F{number}": KEY_F(number) for number in range(1, 64)}
globals().update(_CONSTANTS)
__all__ += list(_CONSTANTS)

stdscr: Window | None


def __getattr__(name: str) -> int:
    """Type checkers learn from this that KEY_ and BUTTON names, LINES, COLS and ESCDELAY are numbers."""
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _size() -> tuple[int, int]:
    if _state.screen is None:
        return 0, 0
    _state.screen.follow_size()
    return _state.screen.rows, _state.screen.columns


class _Module(_ModuleType):
    stdscr = property(lambda _: _state.stdscr())
    LINES = property(lambda _: _size()[0])
    COLS = property(lambda _: _size()[1])
    ESCDELAY = property(lambda _: get_escdelay(), lambda _, ms: set_escdelay(ms))  # type: ignore[arg-type]


_sys.modules[__name__].__class__ = _Module
