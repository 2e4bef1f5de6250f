"""Commands and options as data. The matcher, click, the man page and the completions all read it."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

# Each command's module in `commands`, in the order of the help.
COMMAND_MODULES = {
    "watch-keys": "watch_keys",
    "read-key": "read_key",
    **dict.fromkeys(("raw", "cbreak", "halfdelay", "echo", "keypad"), "modes"),
    "status": "status",
    **dict.fromkeys(("save", "restore", "reset", "flush"), "state"),
    "typeahead-test": "typeahead",
    "decode": "decode",
    "keys": "keys",
    "doctor": "doctor",
    "completion": "completion",
}


class Option:
    """`flags` is written as for click: `--count`, or `--echo/--no-echo`, with spaces between synonyms.

    `convert` raises UsageError for a bad value. `completes` is key, term or file.
    """

    def __init__(
        self,
        flags: str,
        help: str,
        *,
        metavar: str | None = None,
        choices: Sequence[str] = (),
        convert: Callable[[str], object] = str,
        completes: str | None = None,
    ) -> None:
        self.flags = flags.split()
        self.name = self.flags[0].partition("/")[0][2:].replace("-", "_")
        self.help = help
        self.metavar = metavar
        self.choices = choices
        self.convert = convert
        self.completes = completes
        self.takes_value = bool(metavar or choices)


class Command:
    """`operands` is how the usage line shows them, and `count` how few and how many there may be."""

    def __init__(
        self,
        name: str,
        run: Callable[[Call], int],
        help: str,
        *,
        examples: dict[str, str],
        options: Sequence[Option],
        operands: str = "",
        count: tuple[int, int | None] = (0, 0),
        choices: Sequence[str] = (),
        completes: str | None = None,
        runs_program: bool = False,
    ) -> None:
        self.name = name
        self.run = run
        self.help = help
        self.examples = examples
        self.options = options
        self.operands = operands
        self.count = count
        self.choices = choices  # what to offer for an operand
        self.completes = completes
        self.runs_program = runs_program  # what follows `--` is a program and its arguments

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
    """A command with its arguments. An option that was not given is None."""

    def __init__(
        self, command: Command, options: dict[str, Any], operands: list[str], program: list[str] | None
    ) -> None:
        self.command = command
        self.options = {name: value for name, value in options.items() if value is not None}
        self.operands = operands
        self.program = program

    def __getitem__(self, name: str) -> Any:
        return self.options.get(name)

    def run(self) -> int:
        return self.command.run(self)


def load_command(name: str) -> Command | None:
    if name not in COMMAND_MODULES:
        return None
    module = __import__(f"termctl.cli.commands.{COMMAND_MODULES[name]}", fromlist=["COMMANDS"])
    commands: list[Command] = module.COMMANDS
    return next(command for command in commands if command.name == name)
