"""Ask a fresh copy of a program, with the user's own configuration, what its keys are bound to."""

from termctl.doctor.facts import Facts
from termctl.doctor.programs import bash, fish, tmux, vim, zsh
from termctl.doctor.programs.keymap import Keymap


def ask_program(program: str, facts: Facts) -> Keymap | None:
    """Return None if it is not installed, or does not answer in time."""
    if program in ("vim", "nvim"):
        return vim.ask(program, facts)
    return {"bash": bash.ask, "zsh": zsh.ask, "fish": fish.ask, "tmux": tmux.ask}[program](facts)
