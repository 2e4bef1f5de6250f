"""Error messages for code that calls the standard library's window methods on a termctl window."""

_CALLS = {
    "addch": "waddch(win, ch) or curses.mvwaddch(win, y, x, ch)",
    "addstr": "waddstr(win, text) or curses.mvwaddstr(win, y, x, text)",
    "addnstr": "waddnstr(win, text, n)",
    "getkey": "keyname(curses.wgetch(win))",
    "noutrefresh": "wnoutrefresh(win)",
    "enclose": "wenclose(win, y, x)",
    "timeout": "wtimeout(win, delay)",
    "move": "wmove(win, y, x)",
    "mvwin": "mvwin(win, y, x)",
    "resize": "wresize(win, lines, columns)",
    "putwin": "putwin(win, file)",
    "standout": "wattron(win, curses.A_STANDOUT)",
    "standend": "wattrset(win, curses.A_NORMAL)",
    **{name: f"w{name}(win, attrs)" for name in ("attron", "attroff", "attrset")},
    **{name: f"{name}(win, flag)" for name in ("keypad", "nodelay", "notimeout", "scrollok")},
    **{name: f"{name}(win, lines, columns, y, x)" for name in ("derwin", "subwin", "subpad")},
    **{name: f"{name}(win)" for name in ("getyx", "getbegyx", "getmaxyx", "touchwin")},
    **{
        name: f"w{name}(win)"
        for name in "clear clrtoeol delch erase getch get_wch getstr inch instr refresh".split()
    },
}
_OUT_OF_SCOPE = """
    bkgd bkgdset border box chgat clearok clrtobot cursyncup deleteln echochar getbkgd getparyx hline idcok
    idlok immedok insch insdelln insertln insnstr insstr is_linetouched is_wintouched leaveok mvderwin overlay
    overwrite redrawln redrawwin scroll setscrreg syncdown syncok syncup touchline untouchwin vline
""".split()


def missing_attribute(name: str) -> AttributeError:
    if name in _CALLS:
        return AttributeError(f"a termctl window has no method {name!r}; call curses.{_CALLS[name]}")
    if name in _OUT_OF_SCOPE:
        return AttributeError(f"termctl.curses is the input side of curses, and has nothing for {name!r}")
    return AttributeError(f"'Window' object has no attribute {name!r}")
