"""The terminal that a program gets when no real one is there: its answers, and its environment."""

import os
import re
import signal
import struct

from termctl.errors import TerminfoError
from termctl.terminfo import database
from termctl.trace.emulator_state import USUAL_SIZE, EmulatorState
from termctl.trace.output_parser import Query
from termctl.tty.state.emulator_modes import BY_NUMBER
from termctl.tty.system import signals

WINDOW = struct.pack("HHHH", *USUAL_SIZE, 0, 0)

_ROWS, _COLUMNS = USUAL_SIZE
_CELL_HEIGHT, _CELL_WIDTH = 16, 8  # in pixels
_SIZES = {
    b"\x1b[14": b"\x1b[4;%d;%dt" % (_ROWS * _CELL_HEIGHT, _COLUMNS * _CELL_WIDTH),
    b"\x1b[16": b"\x1b[6;%d;%dt" % (_CELL_HEIGHT, _CELL_WIDTH),
    b"\x1b[18": b"\x1b[8;%d;%dt" % USUAL_SIZE,
    b"\x1b[19": b"\x1b[9;%d;%dt" % USUAL_SIZE,
}
_WHITE, _BLACK = b"rgb:ffff/ffff/ffff", b"rgb:0000/0000/0000"
_COLOURS = {"foreground": _WHITE, "background": _BLACK, "cursor-colour": _WHITE}
_FIXED_ANSWERS = {
    "attributes": b"\x1b[?62;22c",
    "version": b"\x1b[>1;10;0c",
    "name": b"\x1bP>|termctl\x1b\\",
    "status": b"\x1b[0n",
    "theme": b"\x1b[?997;1n",  # dark
    "capability": b"\x1bP0+r\x1b\\",  # not known
    "setting": b"\x1bP0$r\x1b\\",  # not known
}
_MODES_WE_LACK = ("resize-reports", "theme-reports", "paste-events", "win32-input")  # we send no such reports
# By these, libraries decide that nobody is watching, and leave the terminal alone.
_SIGNS_OF_CI = re.compile(
    r"""CI | CI_.* | CONTINUOUS_INTEGRATION | GITHUB_ACTIONS | GITLAB_CI | TF_BUILD | BUILDKITE | CIRCLECI
      | TRAVIS | JENKINS_URL | TEAMCITY_VERSION | NO_COLOR""",
    re.VERBOSE,
)
_SIGNS_OF_ANOTHER_TERMINAL = """LINES COLUMNS TERMCAP COLORTERM COLORFGBG TERM_PROGRAM TERM_PROGRAM_VERSION
    INSIDE_EMACS TMUX TMUX_PANE STY ZELLIJ KITTY_WINDOW_ID VTE_VERSION WT_SESSION XTERM_VERSION""".split()


def answer(query: Query, state: EmulatorState) -> bytes:
    """`state` has followed the output up to the query."""
    match query.name.split():
        case ["position"] if b"?" in query.raw:  # DEC's form, whose answer adds the page
            return b"\x1b[?%d;%d;1R" % state.cursor.position()
        case ["position"]:
            return b"\x1b[%d;%dR" % state.cursor.position()
        case ["mode", number]:
            return f"\x1b[{number};{_mode_value(number, state)}$y".encode()
        case ["kitty-protocol"]:
            return b"\x1b[?%du" % state.kitty_flags
        case ["modify-other-keys"]:
            return b"\x1b[>4;%dm" % state.modify_level
        case ["size"]:
            return _SIZES.get(query.raw[:4], b"")
        case [name] if name in _COLOURS:
            return query.raw.replace(b"?", _COLOURS[name])
    return _FIXED_ANSWERS.get(query.name, b"")


def _mode_value(number: str, state: EmulatorState) -> int:
    """Return 1 for on, 2 for off, and 0 for a mode that we do not have."""
    mode = BY_NUMBER.get(number)
    if mode is None or mode.name in _MODES_WE_LACK:
        return 0
    return 1 if state.is_on(mode) else 2


def usual_term() -> str:
    """Return the terminal type that the stand-in claims, of those that are installed."""
    try:
        return database.load("xterm-256color").name
    except TerminfoError:
        return "xterm"


def hide_ci() -> None:
    """Give this process the surroundings of a program that was started at a prompt."""
    for name in [*filter(_SIGNS_OF_CI.fullmatch, os.environ)]:
        del os.environ[name]
    for number in signals.HANDLED:  # a job in the background, or under nohup, has some of them ignored
        signal.signal(number, signal.SIG_DFL)


def prepare_child(term: str) -> None:
    hide_ci()
    for name in _SIGNS_OF_ANOTHER_TERMINAL:
        os.environ.pop(name, None)
    os.environ["TERM"] = term
