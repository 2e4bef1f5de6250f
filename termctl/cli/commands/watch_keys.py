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

        Prints one line for each key or other event, such as a click or a paste: its name, what a curses
        program would get, and its bytes. By default the terminal is in raw mode, so Ctrl-C, Ctrl-Z and Ctrl-S
        show as keys. Keypad mode is on too, so the arrow keys send what they send in a full-screen program.
        Press Ctrl-C twice in a row to quit.""",
        examples={
            "termctl watch-keys": "See what keys send",
            "termctl watch-keys --protocol auto": "Tell Ctrl-I from Tab, if the terminal can",
            "termctl watch-keys --bind zsh": "Print the line that binds each key",
            "termctl watch-keys --format json --until q": "Feed keys to a program",
        },
        options=[*options.WATCHING, options.RAW, *options.MODES, *options.GLOBAL],
    )
]
