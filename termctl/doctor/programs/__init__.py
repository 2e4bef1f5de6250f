"""Ask a fresh copy of a program, with the user's own configuration, what its keys are bound to.

Each module has a function `ask(facts, change)`. With a `change`, the copy starts from a copy of the
configuration that has that line added. The code that the programs run is in the files named `start.*`.
"""

from termctl.bindings.program import Key
from termctl.doctor.facts import Facts
from termctl.doctor.finding import Keep
from termctl.doctor.programs import bash, fish, tmux, vim, zsh
from termctl.doctor.programs.keymap import Keymap

_ASK = {"bash": bash.ask, "readline": bash.ask_readline, "zsh": zsh.ask, "fish": fish.ask, "tmux": tmux.ask}


def ask_program(name: str, facts: Facts, change: Keep | None = None, key: Key | None = None) -> Keymap:
    """vim and nvim are also sent the `key`, and say what they make of it. Raises NoAnswer."""
    return _ASK[name](facts, change) if name in _ASK else vim.ask(name, facts, change, key)
