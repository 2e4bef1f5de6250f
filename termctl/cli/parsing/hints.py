"""What was probably meant by a word that is no command."""

from difflib import get_close_matches

from termctl.cli.parsing.catalog import COMMAND_MODULES

# The words of stty, curses and other tools.
_EQUIVALENTS = {
    "sane": "reset",
    "noecho": "echo off",
    "noraw": "raw off",
    "nocbreak": "cbreak off",
    "nokeypad": "keypad off",
    "icanon": "cooked on",
    "flushinp": "flush",
    "savetty": "save",
    "resetty": "restore",
    "getch": "read-key",
    "read": "read-key",
    "showkey": "watch-keys",
    "show-key": "watch-keys",
    "watch": "watch-keys",
    "size": "status",
    "typeahead": "typeahead-test",
    "version": "--version",
}


def intended_command(word: str) -> str | None:
    meanings = {name: name for name in COMMAND_MODULES} | _EQUIVALENTS
    close = get_close_matches(word.lower(), meanings, 1)
    return meanings[close[0]] if close else None
