"""Where each command is declared. A command's module is loaded only when it is called for."""

from termctl.cli.parsing.spec import Command

# Each command's module in `cli`, in the order of the help.
COMMAND_MODULES = {
    "watch-keys": "commands.watch_keys",
    "read-key": "commands.read_key",
    "read-line": "commands.read_line",
    "query": "commands.query",
    **dict.fromkeys(("hold", "release"), "hold.commands"),
    **dict.fromkeys(("raw", "cbreak", "cooked", "halfdelay", "echo", "keypad"), "commands.modes"),
    "status": "commands.status",
    **dict.fromkeys(("save", "restore", "reset", "flush"), "commands.state"),
    "typeahead-test": "commands.typeahead",
    "decode": "commands.decode",
    "keys": "commands.keys",
    "doctor": "commands.doctor",
    "trace": "commands.trace",
    "completion": "commands.completion",
    "help": "commands.help",
}


def load_command(name: str) -> Command | None:
    if name not in COMMAND_MODULES:
        return None
    module = __import__(f"termctl.cli.{COMMAND_MODULES[name]}", fromlist=["COMMANDS"])
    commands: list[Command] = module.COMMANDS
    return next(command for command in commands if command.name == name)


def all_commands() -> list[Command]:
    return [command for name in COMMAND_MODULES if (command := load_command(name))]
