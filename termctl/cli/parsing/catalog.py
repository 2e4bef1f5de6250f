"""Where each command is declared. A command's module is loaded only when it is called for."""

from termctl.cli.parsing.spec import Command

# Each command's module in `cli`, in the groups and the order of the help.
GROUPS = {
    "Inspect": {
        "watch-keys": "commands.watch_keys",
        "doctor": "commands.doctor",
        "trace": "commands.trace",
        "keys": "commands.keys",
        "decode": "commands.decode",
        "typeahead-test": "commands.typeahead",
    },
    "Read": {
        "read-key": "commands.read_key",
        "read-line": "commands.read_line",
        "query": "commands.query",
        **dict.fromkeys(("hold", "release"), "hold.commands"),
    },
    "Modes": dict.fromkeys(("raw", "cbreak", "cooked", "halfdelay", "echo", "keypad"), "commands.modes"),
    "State": {
        "status": "commands.status",
        **dict.fromkeys(("save", "restore", "reset", "flush"), "commands.state"),
    },
    "Help": {"completion": "commands.completion", "help": "commands.help"},
}
COMMAND_MODULES = {name: module for group in GROUPS.values() for name, module in group.items()}


def load_command(name: str) -> Command | None:
    if name not in COMMAND_MODULES:
        return None
    module = __import__(f"termctl.cli.{COMMAND_MODULES[name]}", fromlist=["COMMANDS"])
    commands: list[Command] = module.COMMANDS
    return next(command for command in commands if command.name == name)


def all_commands() -> list[Command]:
    return [command for name in COMMAND_MODULES if (command := load_command(name))]
