"""The shell code of a hold.

`hold` prints a few lines, since it cannot tell which shell will run them. Those lines run `hold` again, and
tell it. That second run starts the helper, and prints the shell's own files and common.sh, as they are.
"""

import os
import sys

from termctl.errors import TerminalError

START_VARIABLE = "TERMCTL_HOLD_START"  # set for the second run, to how the folder's name is to begin
SHELL_VARIABLE = "TERMCTL_HOLD_SHELL"  # and to what tells the shells apart
SCRIPTS_OUTPUT = 9  # in the second run, this descriptor is the script's standard output
NO_FOLDER = "-"  # for a second run that only defines the function, since the hold has failed

FILES = {
    "bash": ["bash.sh", "bash-trap.sh", "common.sh"],
    "bash3": ["bash.sh", "bash-trap.sh", "bash3.sh", "common.sh"],
    "zsh": ["zsh.zsh", "common.sh"],
    "sh": ["sh.sh", "common.sh"],
    "mksh": ["sh.sh", "mksh.sh", "common.sh"],
}


class CallingShell:
    """The shell that has started the second run."""

    def __init__(self) -> None:
        flags, main_process, bash_version, rest = os.environ[SHELL_VARIABLE].split(":", 3)
        zsh_context, _, ksh_version = rest.partition(":")
        self.process = os.getppid()
        self.is_subshell = main_process != str(self.process)
        self._is_at_prompt = "i" in flags and not self.is_subshell
        if bash_version:
            self.kind = "bash3" if bash_version == "3" else "bash"
        elif zsh_context:
            self.kind = "zsh"
        elif ksh_version:
            self.kind = "ksh93" if ksh_version.startswith("Version") else "mksh"
        else:
            self.kind = "sh"

    def require_support(self) -> None:
        if self._is_at_prompt:
            raise TerminalError(
                "hold is for a script or a subshell; at a prompt, use: termctl cbreak --no-echo -- CMD"
            )
        if self.kind not in FILES:
            raise not_supported(self.kind)


def not_supported(shell: str) -> TerminalError:
    return TerminalError(f"hold does not work in {shell}; run the script as: termctl cbreak --no-echo -- CMD")


def _quoted(word: str) -> str:
    return "'" + word.replace("'", "'\\''") + "'"


def _real_command() -> str:
    """This very termctl, whether or not it is on PATH, and wherever the script goes."""
    path = os.path.abspath(sys.argv[0])
    if os.path.basename(path) == "__main__.py" or not os.path.isfile(path):
        words = [sys.executable, "-m", "termctl"]
    elif path.endswith(".pyz") or not os.access(path, os.X_OK):
        # The file may not be executable, and its `#!` line may find a Python that is too old.
        words = [sys.executable, path]
    else:
        words = [path]
    return " ".join(map(_quoted, words))


def starting_code(folder: str, arguments: list[str], failure_status: int = 3) -> bytes:
    """Return code that runs termctl again, to start a helper in a folder whose name begins with `folder`."""
    facts = '"$-:$$:${BASH_VERSINFO-}:${ZSH_EVAL_CONTEXT-}:${KSH_VERSION-}"'
    variables = f"{START_VARIABLE}={_quoted(folder)} {SHELL_VARIABLE}={facts}"
    command = " ".join([_real_command(), *map(_quoted, arguments)])
    lines = [
        "case $- in *x*) \\set +x; __termctl_was_tracing=yes ;; esac",  # a trace would show all the code
        "case ${BASH_VERSINFO-}${ZSH_EVAL_CONTEXT-} in",
        f"'') \\eval \"$({variables} \\exec {command})\" ;;",
        f'*) \\builtin eval "$({variables} \\builtin exec {command})" ;;',
        f"esac {SCRIPTS_OUTPUT}>&1",
        "case ${__termctl_was_tracing-} in yes) \\unset __termctl_was_tracing; \\set -x ;; esac",
        f"case ${{TERMCTL_HOLD-}} in {_quoted(folder)}*) ;; *) {_failure(failure_status)} ;; esac",
    ]
    # zsh adds to this whatever the script's TRAPEXIT function prints, so it ends in a comment.
    return os.fsencode("\n".join(lines) + " #")


def failure_code(status: int) -> bytes:
    """Return code that fails, and leaves a `termctl` function with which --var still works."""
    from termctl.tty.system import processes

    parent = processes.describe(os.getppid())
    if parent and parent.name == "fish":
        return _failure(status).encode() + b"\n"
    return starting_code(NO_FOLDER, ["hold"], status)


def _failure(status: int) -> str:
    return f"/bin/sh -c 'exit {status}'"


def function_code(shell: CallingShell, folder: str | None) -> bytes:
    """Return the functions, and the call that begins the hold if it has a `folder`."""
    if shell.kind not in FILES:
        return b""
    lines = [
        *map(_read, FILES[shell.kind]),
        f'__termctl_run() {{ {_real_command()} "$@"; }}',
        # In a subshell, `exec` keeps zsh from running the script's TRAPEXIT function.
        f'__termctl_exec() {{ "$__termctl_builtin" exec {_real_command()} "$@"; }}',
    ]
    if folder:
        lines.append(f"__termctl_untraced __termctl_begin {shell.process} {_quoted(folder)}")
    lines.append("__termctl_restore_exports\n")
    return os.fsencode("\n".join(lines))


def _read(name: str) -> str:
    """Read a file beside this one, perhaps in a zip. importlib.resources is too slow to import."""
    path = os.path.join(os.path.dirname(__file__), name)
    return os.fsdecode(__spec__.loader.get_data(path))  # type: ignore[union-attr]
