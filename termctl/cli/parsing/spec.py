"""Commands and options as data. The matcher, click, the man page and the completions all read it."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any, Generic, TypeVar

    from termctl.terminfo.entry import Entry

    Value = TypeVar("Value")
else:
    Value = None

    class Generic:
        """Stands in for `typing.Generic`, which is too slow to import."""

        def __class_getitem__(cls, parameter):
            return cls


class Option(Generic[Value]):
    """A command-line option.

    `flags` is written as for click: `--count`, or `--echo/--no-echo`, with spaces between synonyms.

    `convert` raises UsageError for a bad value. `completes` is key, term or file. An option that
    `repeats` converts to a list, and the lists from all its uses are joined. Repeating options with the same
    `name` share one list, in the order of their uses. `offers` are values that completion suggests, for an
    option that accepts others too.
    """

    def __init__(
        self,
        flags: str,
        help: str,
        *,
        convert: Callable[[str], Value],
        metavar: str | None = None,
        choices: Sequence[str] = (),
        completes: str | None = None,
        repeats: bool = False,
        name: str | None = None,
        offers: Sequence[str] = (),
    ) -> None:
        self.repeats = repeats
        self.flags = flags.split()
        self.own_name = self.flags[0].partition("/")[0][2:].replace("-", "_")
        self.name = name or self.own_name
        self.help = help
        self.metavar = metavar
        self.choices = choices
        self.offers = choices or offers
        self.convert = convert
        self.completes = completes
        self.takes_value = bool(metavar or choices)


def flag(flags: str, help: str) -> Option[bool]:
    return Option(flags, help, convert=bool)


def choice(flags: str, help: str, choices: Sequence[str]) -> Option[str]:
    return Option(flags, help, convert=str, choices=choices)


class Command:
    """A command of termctl.

    `operands` is how the usage line shows the operands. `count` is how few and how many there may be.
    """

    def __init__(
        self,
        name: str,
        run: Callable[[Call], int],
        help: str,
        *,
        examples: dict[str, str],
        options: Sequence[Option[Any]],
        operands: str = "",
        count: tuple[int, int | None] = (0, 0),
        choices: Sequence[str] = (),
        completes: str | None = None,
        runs_program: bool = False,
        prints_code: bool = False,
        serve: Callable[[Call, Entry], Any] | None = None,
    ) -> None:
        self.name = name
        self.run = run
        self.help = help
        self.examples = examples
        self.options = options
        self.operands = operands
        self.count = count
        self.offers = choices  # for an operand
        self.completes = completes
        self.runs_program = runs_program  # what follows `--` is a program and its arguments
        self.prints_code = prints_code  # for `eval`, which must fail if the command does
        self.serve = serve  # returns the function that the helper of a hold runs for a call, or None

    def takes(self, operand_count: int) -> bool:
        fewest, most = self.count
        return fewest <= operand_count and (most is None or operand_count <= most)

    def split(self, arguments: list[str]) -> tuple[list[str], list[str] | None]:
        """Return the command's own arguments, and the program after `--` if there is one."""
        if not self.runs_program or "--" not in arguments:
            return arguments, None
        at = arguments.index("--")
        return arguments[:at], arguments[at + 1 :]


class Call:
    """A command with its arguments. Only the commands see it; views and lower layers get values."""

    def __init__(
        self, command: Command, values: dict[str, Any], operands: list[str], program: list[str] | None
    ) -> None:
        self.command = command
        self.values = {name: value for name, value in values.items() if value is not None}
        self.operands = operands
        self.program = program

    def get(self, option: Option[Value]) -> Value | None:
        """Return the option's value, or None if it was not given."""
        return self.values.get(option.name)

    def with_value(self, option: Option[Value], value: Value) -> Call:
        return Call(self.command, self.values | {option.name: value}, self.operands, self.program)

    def with_defaults(self, other: Call) -> Call:
        """Return this call, with the options of `other` wherever it names none of its own."""
        return Call(self.command, other.values | self.values, self.operands, self.program)

    def first_given(self, options: Sequence[Option[Any]]) -> str | None:
        """Return the flag of the first of these options that was given."""
        return next((option.flags[0] for option in options if option.name in self.values), None)

    def run(self) -> int:
        return self.command.run(self)
