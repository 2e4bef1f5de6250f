"""What a terminal can be asked. The command, the helper of a hold and `Terminal` all run these.

Each returns None if the terminal cannot answer, or stays silent for `timeout` seconds.
"""

from __future__ import annotations

import os

from termctl.keys.events import ReplyEvent
from termctl.keys.notation import visible
from termctl.tty.reading.console import KITTY_QUERY, Console, best_protocol
from termctl.tty.reading.replies import POSITION_QUERY
from termctl.tty.state.emulator_modes import RESTORE_CURSOR, SAVE_CURSOR

NAME_QUERY = b"\x1b[>0q"
VERSION_QUERY = b"\x1b[>c"
GNU_SCREEN = 83  # the first number in screen's answer to VERSION_QUERY
DEFAULT_TIMEOUT = 2.0  # we wait this long only if the terminal answers nothing at all
_MOST_SCREENS = 4
_HEX_DIGITS = "0123456789abcdefABCDEF"
_DARK_COLOURS = (0, 1, 2, 3, 4, 5, 6, 8)
_MIDDLE_GREY = 0.184  # the luminance that looks halfway from black to white


def _ask(console: Console, question: bytes, timeout: float, screens: int = 0) -> list[ReplyEvent]:
    if console.entry.name == "dumb":
        return []
    return console.ask(question, patience=timeout, insists=True, screens=screens)


def _is_from_screen(replies: list[ReplyEvent]) -> bool:
    return any(
        reply.kind == "secondary_attributes" and reply.parameters[0] == GNU_SCREEN for reply in replies
    )


def _ask_outside_screen(console: Console, question: bytes, timeout: float) -> list[ReplyEvent]:
    """GNU screen forwards a question about colours, but answers `\\e[c` by itself, too early.

    It also repeats the question at each change of window. So we wrap our queries, once for each screen.
    """
    if console.entry.name == "dumb":
        return []
    # Asking who is there first takes one more round trip, which is worth it only where screen is likely.
    must_identify_first = console.entry.name.startswith("screen") or "STY" in os.environ
    screens = 0
    with console.stack.lock, console.listening():
        while screens <= _MOST_SCREENS:
            replies = _ask(
                console, (b"" if must_identify_first else question) + VERSION_QUERY, timeout, screens
            )
            if _is_from_screen(replies):
                screens += 1
            elif must_identify_first and replies:
                must_identify_first = False
            else:
                return replies
    return []


def _position(replies: list[ReplyEvent]) -> tuple[int, int] | None:
    positions = [
        reply.parameters for reply in replies if reply.kind == "position" and len(reply.parameters) > 1
    ]
    return (positions[-1][0], positions[-1][1]) if positions else None


def cursor(console: Console, timeout: float) -> tuple[int, int] | None:
    return _position(_ask(console, POSITION_QUERY, timeout))


def size_from_driver(console: Console) -> tuple[int, int] | None:
    known = console.device.size()
    return known if all(known) else None


def size(console: Console, timeout: float) -> tuple[int, int] | None:
    if known := size_from_driver(console):
        return known
    in_the_corner = b"\x1b[9999;9999H" + POSITION_QUERY
    return _position(_ask(console, SAVE_CURSOR + in_the_corner + RESTORE_CURSOR, timeout))


def _string(replies: list[ReplyEvent], opening: bytes) -> bytes | None:
    strings = (reply.raw[len(opening) :] for reply in reversed(replies) if reply.raw.startswith(opening))
    return next((one.removesuffix(b"\x07").removesuffix(b"\x1b\\") for one in strings), None)


def _colour(console: Console, number: int, timeout: float) -> str | None:
    opening = b"\x1b]%d;" % number
    answer = _string(_ask_outside_screen(console, opening + b"?\x1b\\", timeout), opening) or b""
    kind, _, values = answer.decode("ascii", "replace").partition(":")
    parts = values.split("/")[:3]
    is_hex = all(1 <= len(part) <= 4 and not part.strip(_HEX_DIGITS) for part in parts)
    if not (kind.endswith(("rgb", "rgba")) and len(parts) == 3 and is_hex):
        return None
    # A single digit is doubled. Of a longer value, the first two digits are used.
    return "#" + "".join((part * 2)[:2] for part in parts).lower()


def foreground(console: Console, timeout: float) -> str | None:
    return _colour(console, 10, timeout)


def background(console: Console, timeout: float) -> str | None:
    return _colour(console, 11, timeout)


def theme(console: Console, timeout: float) -> tuple[str, str] | None:
    """Return dark or light, and who said so: the terminal, or else the variable COLORFGBG."""
    if colour := background(console, timeout):
        red, green, blue = (_linear(value / 255) for value in bytes.fromhex(colour[1:]))
        is_dark = 0.2126 * red + 0.7152 * green + 0.0722 * blue < _MIDDLE_GREY
        return "dark" if is_dark else "light", "terminal"
    return theme_from_environment()


def theme_from_environment() -> tuple[str, str] | None:
    """COLORFGBG ends with the number of the background, among the 16 ANSI colours."""
    number = os.environ.get("COLORFGBG", "").rpartition(";")[2].strip()
    if number not in map(str, range(16)):
        return None
    return "dark" if int(number) in _DARK_COLOURS else "light", "COLORFGBG"


def _linear(value: float) -> float:
    """Undo sRGB's gamma."""
    return value / 12.92 if value <= 0.04045 else float(((value + 0.055) / 1.055) ** 2.4)


def name(console: Console, timeout: float) -> str | None:
    answer = _string(_ask(console, NAME_QUERY, timeout), b"\x1bP>|")
    return visible(answer.decode(console.encoding, "replace")) if answer else None


def protocol(console: Console, timeout: float) -> str:
    return best_protocol(_ask(console, KITTY_QUERY, timeout))
