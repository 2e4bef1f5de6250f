"""The input side of curses, with the function names, argument order and return values of the C library.

Call `initscr`, `newterm` or `wrapper` first. Each creates a screen, which becomes the current screen. A
function that takes a window acts on that window's screen, and the others act on the current screen.

As in C, a function reports failure by its result, usually `ERR` or None, and not by an exception. Only
`initscr` and `wrapper` raise `TerminalError`. Where C fills in a pointer argument, the function returns a
tuple.

`stdscr`, `LINES`, `COLS` and `ESCDELAY` change with the current screen. Read them as `curses.LINES`, because
`from termctl.curses import LINES` copies the value only once.
"""

# fmt: off
# ruff: noqa: I001
import sys as _sys
from types import ModuleType as _ModuleType
from typing import TYPE_CHECKING

from termctl.curses.calls import state as _state
from termctl.curses.constants import (
    KEY_F, OK, ERR, KEY_CODE_YES, A_NORMAL, A_CHARTEXT, A_COLOR, A_ATTRIBUTES, A_STANDOUT, A_UNDERLINE,
    A_REVERSE, A_BLINK, A_DIM, A_BOLD, A_ALTCHARSET, A_INVIS, A_PROTECT, A_HORIZONTAL, A_LEFT, A_LOW,
    A_RIGHT, A_TOP, A_VERTICAL, A_ITALIC,
)
from termctl.curses.calls.drawing import (
    wmove, move, waddch, addch, mvwaddch, mvaddch, waddstr, addstr, mvwaddstr, mvaddstr, winch, inch,
    mvwinch, mvinch, winstr, instr, wattrset, attrset, wattron, attron, wattroff, attroff, werase, erase,
    wclear, clear, wclrtoeol, clrtoeol, scrollok, waddnstr, addnstr, mvwaddnstr, mvaddnstr, wdelch, delch,
    mvwdelch, mvdelch, mvwinstr, mvinstr,
)
from termctl.curses.calls.dump import (
    putwin, getwin,
)
from termctl.curses.calls.environment import (
    filter, nofilter, use_env, use_tioctl, use_extended_names, napms, delay_output,
)
from termctl.curses.calls.getch import (
    wgetch, getch, mvwgetch, mvgetch, wget_wch, get_wch, mvwget_wch, mvget_wch, ungetch, unget_wch,
    flushinp,
)
from termctl.curses.calls.getstr import (
    getstr, wgetstr, mvgetstr, mvwgetstr, getnstr, wgetnstr, mvgetnstr, mvwgetnstr, get_wstr, wget_wstr,
    mvget_wstr, mvwget_wstr, getn_wstr, wgetn_wstr, mvgetn_wstr, mvwgetn_wstr,
)
from termctl.curses.calls.inopts import (
    cbreak, nocbreak, raw, noraw, halfdelay, echo, noecho, nl, nonl, intrflush, qiflush, noqiflush, keypad,
    meta, nodelay, notimeout, timeout, wtimeout, typeahead, set_escdelay, get_escdelay, is_cbreak, is_raw,
    is_echo, is_nl, is_keypad, is_nodelay, is_notimeout, wgetdelay,
)
from termctl.curses.calls.keydefs import (
    has_key, define_key, key_defined, keybound, keyok, prefer_extended_keys,
)
from termctl.curses.calls.lifecycle import (
    newterm, initscr, set_term, endwin, isendwin, delscreen, wrapper, def_prog_mode, def_shell_mode,
    reset_prog_mode, reset_shell_mode, savetty, resetty,
)
from termctl.curses.calls.mouse import (
    mousemask, getmouse, ungetmouse, mouseinterval, has_mouse, wenclose, wmouse_trafo, mouse_trafo,
)
from termctl.curses.input.mouse_queue import (
    MEVENT, BUTTON_CTRL, BUTTON_SHIFT, BUTTON_ALT, REPORT_MOUSE_POSITION, ALL_MOUSE_EVENTS,
)
from termctl.curses.calls.naming import (
    unctrl, wunctrl, keyname, key_name, use_legacy_coding,
)
from termctl.curses.calls.resize import (
    resizeterm, resize_term, is_term_resized, wresize,
)
from termctl.curses.calls.terminal import (
    tigetflag, tigetnum, tigetstr, tparm, putp, erasechar, killchar, erasewchar, killwchar, baudrate,
    termname, longname, has_ic, has_il, beep, flash, curs_set,
)
from termctl.curses.calls.windows import (
    newwin, derwin, newpad, delwin, getyx, getmaxyx, getbegyx, is_pad, touchwin, wnoutrefresh, doupdate,
    wrefresh, refresh, pnoutrefresh, prefresh, subwin, subpad, mvwin,
)
from termctl.curses.input.mouse_queue import BUTTON_MASKS as _BUTTON_MASKS
from termctl.curses.screen.screen import Screen
from termctl.curses.screen.window import Window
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

if TYPE_CHECKING:  # Declare the names that are created at run time, so that a type checker catches typos.
    stdscr: Window | None
    LINES = COLS = ESCDELAY = 0
    KEY_BREAK = KEY_DOWN = KEY_UP = KEY_LEFT = KEY_RIGHT = KEY_HOME = KEY_BACKSPACE = KEY_DL = 0
    KEY_IL = KEY_DC = KEY_IC = KEY_EIC = KEY_CLEAR = KEY_EOS = KEY_EOL = KEY_SF = KEY_SR = KEY_NPAGE = 0
    KEY_PPAGE = KEY_STAB = KEY_CTAB = KEY_CATAB = KEY_ENTER = KEY_SRESET = KEY_RESET = KEY_PRINT = 0
    KEY_LL = KEY_A1 = KEY_A3 = KEY_B2 = KEY_C1 = KEY_C3 = KEY_BTAB = KEY_BEG = KEY_CANCEL = KEY_CLOSE = 0
    KEY_COMMAND = KEY_COPY = KEY_CREATE = KEY_END = KEY_EXIT = KEY_FIND = KEY_HELP = KEY_MARK = 0
    KEY_MESSAGE = KEY_MOVE = KEY_NEXT = KEY_OPEN = KEY_OPTIONS = KEY_PREVIOUS = KEY_REDO = 0
    KEY_REFERENCE = KEY_REFRESH = KEY_REPLACE = KEY_RESTART = KEY_RESUME = KEY_SAVE = KEY_SBEG = 0
    KEY_SCANCEL = KEY_SCOMMAND = KEY_SCOPY = KEY_SCREATE = KEY_SDC = KEY_SDL = KEY_SELECT = 0
    KEY_SEND = KEY_SEOL = KEY_SEXIT = KEY_SFIND = KEY_SHELP = KEY_SHOME = KEY_SIC = KEY_SLEFT = 0
    KEY_SMESSAGE = KEY_SMOVE = KEY_SNEXT = KEY_SOPTIONS = KEY_SPREVIOUS = KEY_SPRINT = KEY_SREDO = 0
    KEY_SREPLACE = KEY_SRIGHT = KEY_SRSUME = KEY_SSAVE = KEY_SSUSPEND = KEY_SUNDO = KEY_SUSPEND = 0
    KEY_UNDO = KEY_MOUSE = KEY_RESIZE = KEY_F1 = KEY_F2 = KEY_F3 = KEY_F4 = KEY_F5 = KEY_F6 = KEY_F7 = 0
    KEY_F8 = KEY_F9 = KEY_F10 = KEY_F11 = KEY_F12 = KEY_F13 = KEY_F14 = KEY_F15 = KEY_F16 = KEY_F17 = 0
    KEY_F18 = KEY_F19 = KEY_F20 = KEY_F21 = KEY_F22 = KEY_F23 = KEY_F24 = KEY_F25 = KEY_F26 = KEY_F27 = 0
    KEY_F28 = KEY_F29 = KEY_F30 = KEY_F31 = KEY_F32 = KEY_F33 = KEY_F34 = KEY_F35 = KEY_F36 = KEY_F37 = 0
    KEY_F38 = KEY_F39 = KEY_F40 = KEY_F41 = KEY_F42 = KEY_F43 = KEY_F44 = KEY_F45 = KEY_F46 = KEY_F47 = 0
    KEY_F48 = KEY_F49 = KEY_F50 = KEY_F51 = KEY_F52 = KEY_F53 = KEY_F54 = KEY_F55 = KEY_F56 = KEY_F57 = 0
    KEY_F58 = KEY_F59 = KEY_F60 = KEY_F61 = KEY_F62 = KEY_F63 = BUTTON1_RELEASED = BUTTON1_PRESSED = 0
    BUTTON1_CLICKED = BUTTON1_DOUBLE_CLICKED = BUTTON1_TRIPLE_CLICKED = BUTTON2_RELEASED = 0
    BUTTON2_PRESSED = BUTTON2_CLICKED = BUTTON2_DOUBLE_CLICKED = BUTTON2_TRIPLE_CLICKED = 0
    BUTTON3_RELEASED = BUTTON3_PRESSED = BUTTON3_CLICKED = BUTTON3_DOUBLE_CLICKED = 0
    BUTTON3_TRIPLE_CLICKED = BUTTON4_RELEASED = BUTTON4_PRESSED = BUTTON4_CLICKED = 0
    BUTTON4_DOUBLE_CLICKED = BUTTON4_TRIPLE_CLICKED = BUTTON5_RELEASED = BUTTON5_PRESSED = 0
    BUTTON5_CLICKED = BUTTON5_DOUBLE_CLICKED = BUTTON5_TRIPLE_CLICKED = 0


def _size() -> tuple[int, int]:
    return (0, 0) if _state.screen is None else (_state.screen.rows, _state.screen.columns)


class _Module(_ModuleType):
    stdscr = property(lambda _: _state.stdscr())
    LINES = property(lambda _: _size()[0])
    COLS = property(lambda _: _size()[1])
    ESCDELAY = property(lambda _: get_escdelay(), lambda _, ms: set_escdelay(ms))  # type: ignore[arg-type]


_sys.modules[__name__].__class__ = _Module
