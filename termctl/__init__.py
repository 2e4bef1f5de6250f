"""Set a terminal's input modes, and read its keys.

`read_key` and `read_line` read once and restore the terminal. `Terminal` keeps it open for many reads.
`Decoder` turns bytes that you have read yourself into events. `termctl.curses` has the curses input
functions.
"""

__version__ = "0.4.0"

__all__ = [
    "AnyEvent",
    "Decoder",
    "Event",
    "KeyEvent",
    "MouseEvent",
    "PasteEvent",
    "ReplyEvent",
    "ResizeEvent",
    "TermctlError",
    "Terminal",
    "TerminalError",
    "TerminfoWarning",
    "UsageError",
    "key_bytes",
    "parse_key",
    "read_key",
    "read_line",
]

# Importing `typing` for this constant would double the start-up time. Type checkers recognise the name.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from termctl.errors import TermctlError, TerminalError, TerminfoWarning, UsageError
    from termctl.keys.decoder import Decoder
    from termctl.keys.encoder import key_bytes
    from termctl.keys.events import AnyEvent, Event, KeyEvent, MouseEvent, PasteEvent, ReplyEvent, ResizeEvent
    from termctl.keys.key_spelling import parse_key
    from termctl.tty.one_call import read_key, read_line
    from termctl.tty.terminal import Terminal
else:

    def __getattr__(name: str) -> object:
        """Import on first use, so that each command loads only what it needs."""
        if name not in __all__:
            raise AttributeError(f"module 'termctl' has no attribute {name!r}")
        homes = {"Decoder": "keys.decoder", "Terminal": "tty.terminal", "parse_key": "keys.key_spelling"}
        homes |= {"key_bytes": "keys.encoder", "read_key": "tty.one_call", "read_line": "tty.one_call"}
        home = homes.get(name, "keys.events" if name.endswith("Event") else "errors")
        return getattr(__import__(f"termctl.{home}", fromlist=[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
