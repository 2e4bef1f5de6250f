"""Real libncursesw through ctypes, with the calling conventions of `termctl.curses`."""

import ctypes
import itertools
import locale
import os
from ctypes import byref, c_char_p, c_int, c_uint, c_void_p, c_wchar_p

import pytest

LIBRARY = "libncursesw.so.6"
_POINTER_RESULTS = ("newterm", "newwin", "newpad", "derwin", "subwin", "subpad", "getwin")
_TEXT_RESULTS = ("keyname", "unctrl", "termname", "longname")
_RESULT_TYPES = {
    **dict.fromkeys(_POINTER_RESULTS, c_void_p),
    **dict.fromkeys(("keyname", "unctrl", "keybound", "tigetstr", "tparm", "termname", "longname"), c_char_p),
    **dict.fromkeys(("timeout", "wtimeout", "qiflush", "noqiflush", "use_env", "use_tioctl", "filter"), None),
    **dict.fromkeys(
        ("is_keypad", "is_nodelay", "is_notimeout", "is_pad", "has_key", "isendwin"), ctypes.c_bool
    ),
    **dict.fromkeys(("has_mouse", "has_ic", "has_il", "wenclose", "is_term_resized"), ctypes.c_bool),
    "wmouse_trafo": ctypes.c_bool,
    **dict.fromkeys(("winch", "mvwinch"), c_uint),
    **dict.fromkeys(("erasechar", "killchar"), ctypes.c_ubyte),
}


class _MouseEvent(ctypes.Structure):
    _fields_ = (("id", ctypes.c_short), ("x", c_int), ("y", c_int), ("z", c_int), ("bstate", c_uint))


def require_ncurses():
    try:
        ctypes.CDLL(LIBRARY)
    except OSError:
        pytest.skip("needs the system package libncursesw6")


def is_newer_than_6_4():
    """termctl follows 6.4 where the pages are silent."""
    require_ncurses()
    library = ctypes.CDLL(LIBRARY)
    library.curses_version.restype = c_char_p
    return not library.curses_version().startswith((b"ncurses 6.3", b"ncurses 6.4"))


class Ncurses:
    def __init__(self):
        locale.setlocale(locale.LC_CTYPE, "")
        self.library = ctypes.CDLL(LIBRARY)
        self._libc = ctypes.CDLL(None)
        self._libc.fdopen.restype = c_void_p
        self._files = {}

    def __getattr__(self, name):
        if name == "stdscr":
            return c_void_p(c_void_p.in_dll(self.library, name).value)
        if name in ("LINES", "COLS"):
            return c_int.in_dll(self.library, name).value
        return lambda *arguments: self._call(name, *arguments)

    def _call(self, name, *arguments):
        function = getattr(self.library, name)
        function.restype = _RESULT_TYPES.get(name, c_int)
        result = function(*(one.encode() if isinstance(one, str) else one for one in arguments))
        if name in _POINTER_RESULTS:
            return result and c_void_p(result)
        return result.decode("latin-1") if result is not None and name in _TEXT_RESULTS else result

    def _file(self, fd, mode):
        return c_void_p(self._libc.fdopen(os.dup(fd), mode))

    def newterm(self, term, output, input):
        files = self._file(output, b"w"), self._file(input, b"r")
        screen = self._call("newterm", term, *files)
        self._files[screen and screen.value] = files
        if not screen:
            self._close(None)
        return screen

    def delscreen(self, screen):
        self._call("delscreen", screen)
        self._close(screen.value)

    def _close(self, screen):
        for file in self._files.pop(screen):
            self._libc.fclose(file)

    def _on_file(self, name, arguments, fd, mode):
        file = self._file(fd, mode)
        result = self._call(name, *arguments, file)
        self._libc.fclose(file)
        return result

    def putwin(self, window, fd):
        return self._on_file("putwin", [window], fd, b"w")

    def getwin(self, fd):
        return self._on_file("getwin", [], fd, b"r")

    def wget_wch(self, window):
        value = c_uint()
        return self._call("wget_wch", window, byref(value)), value.value

    def waddstr(self, window, text):
        return self._call("waddwstr", window, c_wchar_p(text))

    def winstr(self, window):
        text = ctypes.create_unicode_buffer(1000)
        self._call("winnwstr", window, text, 999)
        return text.value

    def getyx(self, window):
        return self.getcury(window), self.getcurx(window)

    def getmaxyx(self, window):
        return self.getmaxy(window), self.getmaxx(window)

    def getbegyx(self, window):
        return self.getbegy(window), self.getbegx(window)

    def wgetnstr(self, window, limit):
        text = ctypes.create_string_buffer(4096)
        return self._call("wgetnstr", window, text, limit), text.value.decode()

    def wgetn_wstr(self, window, limit):
        codes = (c_int * 4096)()
        status = self._call("wgetn_wstr", window, codes, limit)
        return status, "".join(map(chr, itertools.takewhile(lambda code: code > 0, codes)))

    def mousemask(self, mask):
        old = c_uint()
        return self._call("mousemask", mask, byref(old)), old.value

    def getmouse(self):
        event = _MouseEvent()
        return self._call("getmouse", byref(event)), [getattr(event, name) for name, _ in event._fields_]

    def ungetmouse(self, event):
        return self._call("ungetmouse", byref(_MouseEvent(*event)))

    def wmouse_trafo(self, window, y, x, to_screen):
        y, x = c_int(y), c_int(x)
        return self._call("wmouse_trafo", window, byref(y), byref(x), to_screen), y.value, x.value

    def erasewchar(self):
        code = c_int()
        return self._call("erasewchar", byref(code)), code.value
