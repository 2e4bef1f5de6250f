"""Ask a fresh copy of a program, with the user's own configuration, what its keys are bound to."""

from termctl.doctor.facts import Facts
from termctl.doctor.programs import bash, fish, tmux, vim, zsh
from termctl.doctor.programs.keymap import Keymap

_ASK = {"bash": bash.ask, "readline": bash.ask_readline, "zsh": zsh.ask, "fish": fish.ask, "tmux": tmux.ask}


def ask_program(name: str, facts: Facts) -> tuple[str, Keymap]:
    """Return which program that is, and its keys. Raises NoAnswer."""
    if name in _ASK:
        return name, _ASK[name](facts)
    return vim.ask(name, facts)
