"""What the `termctl` function gets: one line of output, or of code in which every value is quoted."""

from __future__ import annotations

import os

from termctl.cli.hold.code import quoted_word

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from termctl.keys.events import Event


class Answer:
    """`taken` are the events that it stands for. They are kept for the next read if nobody collects it."""

    def __init__(
        self,
        status: int = 0,
        *,
        output: bytes = b"",
        errors: bytes = b"",
        variables: dict[str, bytes] | None = None,
        taken: Sequence[Event] = (),
    ) -> None:
        self.status = status
        self.output = output
        self.errors = errors
        self.variables = variables or {}
        self.taken = taken

    @classmethod
    def of_result(cls, result: bytes | None, variable: str | None) -> Answer:
        """No result is status 1."""
        if variable:
            return cls(int(result is None), variables={variable: result or b""})
        return cls(1) if result is None else cls(output=result + _NEWLINE)

    def line(self) -> bytes:
        """It ends in a character for `read` to trim, whatever is in IFS. A shell reads it byte by byte."""
        if self.output.count(_NEWLINE) == 1 and not (self.status or self.errors or self.variables):
            return b"=" + self.output.replace(_NEWLINE, b".\n")
        commands = [f"__termctl_status={self.status}"] if self.status else []
        for function, text in (("say", self.output), ("warn", self.errors)):
            if text:
                commands.append(f"__termctl_{function} {_word(text.removesuffix(_NEWLINE))}")
        commands += [f"{name}={_word(value)}" for name, value in self.variables.items()]
        return os.fsencode(f"+{';'.join(commands)} #.\n")


_NEWLINE = b"\n"


def _word(text: bytes) -> str:
    return quoted_word(os.fsdecode(text))
