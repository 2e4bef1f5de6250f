"""Recognise a plain, valid call without importing click, which alone triples the start-up time."""

from __future__ import annotations

from termctl.cli.options import GLOBAL
from termctl.cli.spec import Call, Option, load_command
from termctl.errors import UsageError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence


def match(arguments: list[str]) -> Call | None:
    """Return the call, or None to leave it to click: help, every error, and anything unusual."""
    values: dict[str, object] = {}
    words = iter(arguments)
    try:
        command = load_command(next(_operands(words, GLOBAL, values), ""))
        if command is None:
            return None
        own, program = command.split(list(words))
        operands = list(_operands(iter(own), command.options, values))
    except UsageError:
        return None
    return Call(command, values, operands, program) if command.takes(len(operands)) else None


def _operands(words: Iterator[str], options: Sequence[Option], values: dict[str, object]) -> Iterator[str]:
    """Yield the operands among `words`, and put the options into `values`."""
    flags = {
        flag: (option, index == 0)
        for option in options
        for pair in option.flags
        for index, flag in enumerate(pair.split("/"))
    }
    for word in words:
        if word == "--":
            yield from words
        elif word == "-" or not word.startswith("-"):
            yield word
        else:
            flag, equals, attached = word.partition("=")
            if flag not in flags or (equals and not flags[flag][0].takes_value):
                raise UsageError(word)
            option, on = flags[flag]
            if not option.takes_value:
                values[option.name] = on
                continue
            text = attached if equals else next(words, None)
            if text is None or (option.choices and text not in option.choices):
                raise UsageError(word)
            values[option.name] = option.convert(text)
