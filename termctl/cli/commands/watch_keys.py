from termctl.cli.commands.watch import watch
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command


def _run(call: Call) -> int:
    return watch(call, "cbreak" if call.get(options.RAW) is False else "raw")


COMMANDS = [
    Command(
        "watch-keys",
        _run,
        """Show each key as it is pressed.

        Prints one line an event: its name, what curses makes of it, and its bytes. By default the terminal
        is raw with the keypad on, so Ctrl-C, Ctrl-Z and Ctrl-S show as keys. Ctrl-C twice in a row quits.""",
        examples={
            "termctl watch-keys": "See what keys send",
            "termctl watch-keys --protocol auto": "Tell Ctrl-I from Tab, if the terminal can",
            "termctl watch-keys --bind zsh": "Print the line that binds each key",
            "termctl watch-keys --format json --until q": "Feed keys to a program",
        },
        options=[*options.WATCHING, options.RAW, *options.MODES, *options.GLOBAL],
    )
]
