"""The helper's answer to the `termctl` shell function. The top of common.sh describes its format."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from termctl.keys.events import Event

OUTPUT, ERRORS = "-", "!"  # where a text may go, apart from a variable

_MARK = b"\x1e"
# Backslashes and controls are escaped, so no text holds a mark or a line ending.
_ESCAPES = {byte: f"\\0{byte:03o}" for byte in (*range(0x20), ord("\\"), 0x7F)}
# Invalid UTF-8 is escaped too, since a shell may join it and the next bytes into one character.
_ESCAPES |= {0xDC00 + byte: f"\\0{byte:03o}" for byte in range(0x80, 0x100)}


class Answer:
    """An exit status and at most two texts.

    Each key of `texts` says where its text goes: to a variable, or to OUTPUT or ERRORS, which add a newline.
    `taken` are the events in the answer. They are kept for the next read if the shell never collects it.
    """

    def __init__(self, status: int | str = 0, texts: dict[str, bytes] | None = None) -> None:
        self.status = status
        self.texts = texts or {}
        self.taken: Sequence[Event] = ()

    @classmethod
    def of_result(cls, result: bytes | None, variable: str | None) -> Answer:
        """Return the answer for a result. None gives status 1, and empties the variable."""
        if result is None:
            return cls(1, {variable: b""} if variable else {})
        return cls(0, {variable or OUTPUT: result})

    @classmethod
    def of_message(cls, status: int, message: bytes) -> Answer:
        return cls(status, {ERRORS: message.removesuffix(b"\n")} if message else {})

    def lines(self) -> bytes:
        # A shell is slow to cut a long text off the front of another, so the shorter comes first.
        places = sorted(self.texts, key=lambda place: len(self.texts[place]))
        first, second = [*places, "", ""][:2]
        lines = [f"{self.status}:{first}:{second}:".encode() + _escaped(self.texts.get(first, b""))]
        if second:
            lines.append(b"=" + _escaped(self.texts[second]))
        return b"".join(_MARK + line + _MARK + b"\n" for line in lines)


RUN_IT_YOURSELF = Answer("elsewhere")
INTERRUPTED = Answer("interrupted")


def _escaped(text: bytes) -> bytes:
    return text.decode("utf-8", "surrogateescape").translate(_ESCAPES).encode()
