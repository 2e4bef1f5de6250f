"""Recognise a plain, valid call without importing click, which alone triples the start-up time."""

from __future__ import annotations

from termctl.cli.parsing.catalog import load_command
from termctl.cli.parsing.options import GLOBAL
from termctl.cli.parsing.spec import Call, Command, Option
from termctl.errors import UsageError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any


def match(arguments: list[str]) -> Call | None:
    """Return the call, or None to leave it to click: help, every error, and anything unusual."""
    values: dict[str, Any] = {}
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


def named_command(arguments: list[str]) -> Command | None:
    """Return the command that the arguments name, whatever is wrong with the rest of them."""
    try:
        return load_command(next(_operands(iter(arguments), GLOBAL, {}), ""))
    except UsageError:
        return None


def _operands(words: Iterator[str], options: Sequence[Option[Any]], values: dict[str, Any]) -> Iterator[str]:
    """Yield the operands among `words`, and put the options into `values`."""
    by_flag = {}
    off_flags = set()
    for option in options:
        for pair in option.flags:
            on_flag, _, off_flag = pair.partition("/")
            by_flag[on_flag] = by_flag[off_flag] = option
            off_flags.add(off_flag)
    for word in words:
        if word == "--":
            yield from words
        elif word == "-" or not word.startswith("-"):
            yield word
        else:
            flag, equals, attached = word.partition("=")
            if flag not in by_flag or (equals and not by_flag[flag].takes_value):
                raise UsageError(word)
            option = by_flag[flag]
            if not option.takes_value:
                values[option.name] = flag not in off_flags
                continue
            text = attached if equals else next(words, None)
            if text is None or (option.choices and text not in option.choices):
                raise UsageError(word)
            value = option.convert(text)
            values[option.name] = values.get(option.name, []) + value if option.repeats else value
