"""The shell code that `termctl hold` prints."""

import os
import sys

from termctl.cli.shell import read_script

START_VARIABLE = "TERMCTL_HOLD_START"  # set for the command that the code runs, to the folder to make
FOLDER_VARIABLE = "TERMCTL_HOLD"  # exported while a hold lasts


def _quoted(word: str) -> str:
    return "'" + word.replace("'", "'\\''") + "'"


def _code_of(name: str) -> str:
    lines = [line.strip() for line in read_script(name).splitlines()]
    return "\n".join(line for line in lines if line and not line.startswith("#"))


def _real_command() -> str:
    """This very termctl, whether or not it is on PATH, and wherever the script goes."""
    path = os.path.abspath(sys.argv[0])
    words = [path] if os.path.isfile(path) and os.access(path, os.X_OK) else [sys.executable, "-m", "termctl"]
    return " ".join(map(_quoted, words))


def hold_code(folder: str, arguments: list[str]) -> bytes:
    """Return code that starts a helper in `folder`, by running termctl with `arguments` again."""
    command = _real_command()
    lines = [
        f'__termctl_run() {{ {command} "$@"; }}',
        f"__termctl_start() {{ {START_VARIABLE}=$1 {command} {' '.join(map(_quoted, arguments))}; }}",
        _code_of("hold.sh"),
        'if [ -n "${ZSH_VERSION-}" ]; then',
        f"eval {_quoted(_code_of('hold-traps.zsh'))}",
        "else",
        f"eval {_quoted(_code_of('hold-traps.sh'))}",
        "fi",
        f"__termctl_hold {_quoted(folder)}",
    ]
    return os.fsencode("\n".join(lines) + "\n")


def failure_code(status: int) -> bytes:
    """Return code that does nothing but fail, in fish too."""
    return b"/bin/sh -c 'exit %d'\n" % status
