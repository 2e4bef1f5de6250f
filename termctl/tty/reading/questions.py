"""What a terminal can be asked. The command, the helper of a hold and `Terminal` all run these.

Each returns None if the terminal cannot answer, or stays silent for `timeout` seconds.
"""

from __future__ import annotations

from termctl.keys.events import ReplyEvent
from termctl.keys.notation import visible
from termctl.tty.reading.console import KITTY_QUERY, Console, best_protocol
from termctl.tty.reading.replies import POSITION_QUERY
from termctl.tty.state.emulator_modes import RESTORE_CURSOR, SAVE_CURSOR

NAME_QUERY = b"\x1b[>0q"
DEFAULT_TIMEOUT = 2.0  # it is waited out only by a terminal that answers nothing at all
_HEX_DIGITS = "0123456789abcdefABCDEF"
_MIDDLE_GREY = 0.184  # the luminance that looks halfway from black to white


def _ask(console: Console, question: bytes, timeout: float | None) -> list[ReplyEvent]:
    if console.entry.name == "dumb":
        return []
    return console.ask(question, patience=timeout, insists=timeout is not None)


def _position(replies: list[ReplyEvent]) -> tuple[int, int] | None:
    positions = [
        reply.parameters for reply in replies if reply.kind == "position" and len(reply.parameters) > 1
    ]
    return (positions[-1][0], positions[-1][1]) if positions else None


def cursor(console: Console, timeout: float | None) -> tuple[int, int] | None:
    return _position(_ask(console, POSITION_QUERY, timeout))


def size(console: Console, timeout: float | None) -> tuple[int, int] | None:
    known = console.device.size()
    if all(known):
        return known
    in_the_corner = b"\x1b[9999;9999H" + POSITION_QUERY
    return _position(_ask(console, SAVE_CURSOR + in_the_corner + RESTORE_CURSOR, timeout))


def _string(replies: list[ReplyEvent], opening: bytes) -> bytes | None:
    strings = (reply.raw[len(opening) :] for reply in reversed(replies) if reply.raw.startswith(opening))
    return next((one.removesuffix(b"\x07").removesuffix(b"\x1b\\") for one in strings), None)


def _colour(console: Console, number: int, timeout: float | None) -> str | None:
    opening = b"\x1b]%d;" % number
    answer = _string(_ask(console, opening + b"?\x1b\\", timeout), opening) or b""
    kind, _, values = answer.decode("ascii", "replace").partition(":")
    parts = values.split("/")[:3]
    is_hex = all(1 <= len(part) <= 4 and not part.strip(_HEX_DIGITS) for part in parts)
    if not (kind.endswith(("rgb", "rgba")) and len(parts) == 3 and is_hex):
        return None
    # One digit stands for itself twice. Of more, the first two are the byte.
    return "#" + "".join((part * 2)[:2] for part in parts).lower()


def foreground(console: Console, timeout: float | None) -> str | None:
    return _colour(console, 10, timeout)


def background(console: Console, timeout: float | None) -> str | None:
    return _colour(console, 11, timeout)


def theme(console: Console, timeout: float | None) -> str | None:
    colour = background(console, timeout)
    if colour is None:
        return None
    red, green, blue = (_linear(value / 255) for value in bytes.fromhex(colour[1:]))
    return "dark" if 0.2126 * red + 0.7152 * green + 0.0722 * blue < _MIDDLE_GREY else "light"


def _linear(value: float) -> float:
    """Undo sRGB's gamma."""
    return value / 12.92 if value <= 0.04045 else float(((value + 0.055) / 1.055) ** 2.4)


def name(console: Console, timeout: float | None) -> str | None:
    answer = _string(_ask(console, NAME_QUERY, timeout), b"\x1bP>|")
    return visible(answer.decode(console.encoding, "replace")) if answer else None


def protocol(console: Console, timeout: float | None) -> str:
    return best_protocol(_ask(console, KITTY_QUERY, timeout))
