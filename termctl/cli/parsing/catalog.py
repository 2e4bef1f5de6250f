"""Where each command is declared. A command's module is loaded only when it is called for."""

from termctl.cli.parsing.spec import Command

# Each command's module in `cli/commands`, in the order of the help.
COMMAND_MODULES = {
    "watch-keys": "watch_keys",
    "read-key": "read_key",
    **dict.fromkeys(("hold", "release"), "hold"),
    **dict.fromkeys(("raw", "cbreak", "cooked", "halfdelay", "echo", "keypad"), "modes"),
    "status": "status",
    **dict.fromkeys(("save", "restore", "reset", "flush"), "state"),
    "typeahead-test": "typeahead",
    "decode": "decode",
    "keys": "keys",
    "doctor": "doctor",
    "completion": "completion",
    "help": "help",
}


def load_command(name: str) -> Command | None:
    if name not in COMMAND_MODULES:
        return None
    module = __import__(f"termctl.cli.commands.{COMMAND_MODULES[name]}", fromlist=["COMMANDS"])
    commands: list[Command] = module.COMMANDS
    return next(command for command in commands if command.name == name)


def all_commands() -> list[Command]:
    return [command for name in COMMAND_MODULES if (command := load_command(name))]
