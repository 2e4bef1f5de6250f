from __future__ import annotations

from termctl.cli.parsing.spec import Call, Command, choice
from termctl.cli.views import output
from termctl.errors import UsageError

_SHELLS = ("bash", "zsh", "fish")
_LIST = choice("--list", "Print the key names or terminal types, for the scripts.", ("key", "term"))


def _run(call: Call) -> int:
    if call.get(_LIST) == "key":
        from termctl.keys.key_spelling import NAMED_KEYS
        from termctl.keys.names import MODIFIERS

        output.line("\n".join([*NAMED_KEYS, *(f"{name}+" for name in MODIFIERS)]))
    elif call.get(_LIST) == "term":
        from termctl.terminfo.database import installed_names

        # A file's name goes to the shell, which must not find anything in it to expand.
        output.line(
            "\n".join(name for name in installed_names() if all(c.isalnum() or c in "+-._" for c in name))
        )
    elif call.operands and call.operands[0] in _SHELLS:
        from termctl.cli.completion.scripts import SCRIPTS

        output.line(SCRIPTS[call.operands[0]]())
    else:
        raise UsageError("name the shell: bash, zsh or fish")
    return 0


COMMANDS = [
    Command(
        "completion",
        _run,
        """Print the completion script for a shell.

        The package also installs the scripts under share/, where a shell may find them by itself.""",
        examples={
            'eval "$(termctl completion bash)"': "In ~/.bashrc",
            'eval "$(termctl completion zsh)"': "In ~/.zshrc, after compinit",
            "termctl completion fish | source": "In config.fish",
        },
        options=[_LIST],
        operands="bash|zsh|fish",
        count=(0, 1),
        choices=_SHELLS,
    )
]
