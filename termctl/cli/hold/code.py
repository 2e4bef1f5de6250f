"""The shell code of a hold. `hold` prints a few lines, which run it again for a helper and the rest."""

import os
import sys

from termctl.errors import TerminalError

START_VARIABLE = "TERMCTL_HOLD_START"  # set for that second run, to how the folder's name is to begin
SHELL_VARIABLE = "TERMCTL_HOLD_SHELL"  # and to what tells the shells apart

MARK = b"\x1e"  # begins an answer. No key's name or text has it, so the rest of a line is never taken for one

# The EXIT trap: ours alone, or the script's own between these two.
ALONE = "__termctl_leave_alone"
BEFORE, AFTER = "__termctl_give_back && __termctl_go_on; ", "\n__termctl_leave"

_FILES = {
    "bash": ["exit-trap.sh", "bash.sh"],
    "bash3": ["exit-trap.sh", "bash.sh", "bash3.sh"],
    "zsh": ["zsh.zsh"],
    "sh": ["exit-trap.sh", "posix.sh"],
    "mksh": ["exit-trap.sh", "posix.sh", "mksh.sh"],
}
# The files are written for bash. These are the other shells' words, to be put in from first to last.
_SEND = r"""\builtin printf >&"$__termctl_to" '%s\0'"""
_SEND_BY_PRINT = r"""\builtin print -rN -u"$__termctl_to" --"""
_SLOT = "$TERMCTL_HOLD/$__termctl_slot"
_EXCHANGE = f'__termctl_exchange "$@" 218<>"{_SLOT}/ask" 219<"{_SLOT}/answer"'
_ONE_DIGIT_DESCRIPTORS = {_EXCHANGE: '__termctl_exchange_on_free_descriptors "$@"'}
_POSIX_WORDS = {
    **_ONE_DIGIT_DESCRIPTORS,
    r'\builtin read -r -u "$__termctl_from" __termctl_answer': "__termctl_read_line",
    **{
        rf"\builtin {name} ": rf"\command {name} "
        for name in "alias kill print printf read test unalias".split()
    },
    "\\builtin ": "\\",  # the rest are special builtins, whose names no function can take
}
_WORDS = {
    # zsh may run a trap in the middle of a builtin, so standard output must stay the script's.
    "zsh": {
        _SEND: _SEND_BY_PRINT,
        "printf ''": "printf x",
        r'\builtin eval "${': '__termctl_eval "${',
        **_ONE_DIGIT_DESCRIPTORS,
    },
    "sh": _POSIX_WORDS,
    "mksh": {
        _SEND: _SEND_BY_PRINT,
        r"\builtin local": r"\typeset",
        r"printf '%s\n'": "print -r --",
        "printf %s": "print -rn --",
        "printf ''": "print -n",
        **_POSIX_WORDS,
    },
}


def quoted_word(word: str) -> str:
    """Quote for any of the shells, on one line."""
    return "'" + word.replace("'", "'\\''").replace("\n", "'\"$__termctl_newline\"'") + "'"


def _real_command() -> str:
    """This very termctl, whether or not it is on PATH, and wherever the script goes."""
    path = os.path.abspath(sys.argv[0])
    words = [path] if os.path.isfile(path) and os.access(path, os.X_OK) else [sys.executable, "-m", "termctl"]
    return " ".join(map(quoted_word, words))


def starting_code(folder: str, arguments: list[str]) -> bytes:
    """Return code that starts a helper in a folder named like `folder`, by running termctl again."""
    facts = '"$-:${BASH_VERSINFO-}:${ZSH_EVAL_CONTEXT-}:${KSH_VERSION-}"'
    variables = f"{START_VARIABLE}={quoted_word(folder)} {SHELL_VARIABLE}={facts}"
    command = " ".join([_real_command(), *map(quoted_word, arguments)])
    failure = failure_code(3).decode().strip()
    lines = [
        "case ${BASH_VERSINFO-}${ZSH_EVAL_CONTEXT-} in",
        f"'') \\eval \"$({variables} \\exec {command})\" ;;",
        f'*) \\builtin eval "$({variables} \\builtin exec {command})" ;;',
        "esac",
        f"case ${{TERMCTL_HOLD-}} in {quoted_word(folder)}*) ;; *) {failure} ;; esac",
    ]
    # zsh adds to this whatever the script's TRAPEXIT function prints, so it ends in a comment.
    return os.fsencode("\n".join(lines) + " #")


def failure_code(status: int) -> bytes:
    """Return code that does nothing but fail, in fish too."""
    return b"/bin/sh -c 'exit %d'\n" % status


def calling_shell() -> str:
    """Return the kind of shell that runs the starting code, if it can hold."""
    flags, bash_version, rest = os.environ[SHELL_VARIABLE].split(":", 2)
    zsh_context, _, ksh_version = rest.partition(":")
    if "i" in flags:
        raise TerminalError("hold is for scripts; at a prompt, use: termctl cbreak --no-echo -- CMD")
    if bash_version:
        return "bash3" if bash_version == "3" else "bash"
    if zsh_context:
        return "zsh"
    if ksh_version.startswith("Version"):
        raise TerminalError("ksh93 cannot hold; run the script as: termctl cbreak --no-echo -- CMD")
    return "mksh" if ksh_version else "sh"


def holding_code(shell: str, owner: int, folder: str) -> bytes:
    """Return the functions, and the call that begins a hold of the process `owner`."""
    constants = {
        "newline": "'\n'" if shell == "sh" else r"$'\n'",
        "mark": quoted_word(MARK.decode()),
        "alone": quoted_word(ALONE),
        "before": quoted_word(BEFORE),
        "after": quoted_word(AFTER),
    }
    lines = [
        # Under `set -a`, all of this would go to the programs that the script runs.
        r"case $- in *a*) \builtin set +a && \builtin export __termctl_exports=yes ;; esac",
        *(f"__termctl_{name}={value}" for name, value in constants.items()),
        *map(_code_of, ["requests.sh", "lifetime.sh", *_FILES[shell]]),
    ]
    if shell == "zsh":  # which may be set to warn of a variable that a function creates
        names = [*constants, "holds", "is_look_due"]
        lines.insert(1, rf"\builtin typeset -g {' '.join(f'__termctl_{name}' for name in names)}")
    last_line = (
        r"case ${__termctl_exports-} in yes) \builtin unset __termctl_exports && \builtin set -a ;; esac"
    )
    code = [
        _for_shell("\n".join(lines), shell),
        f'__termctl_run() {{ {_real_command()} "$@"; }}',
        f"__termctl_begin {owner} {quoted_word(folder)}",
        _for_shell(last_line, shell),
    ]
    return os.fsencode("\n".join(code) + "\n")


def _code_of(name: str) -> str:
    # importlib.resources would double the start-up time.
    with open(os.path.join(os.path.dirname(__file__), name), encoding="utf-8") as file:
        lines = [line.partition(" # ")[0].strip() for line in file]
    return "\n".join(line for line in lines if line and not line.startswith("#"))


def _for_shell(code: str, shell: str) -> str:
    for words, own_words in _WORDS.get(shell, {}).items():
        code = code.replace(words, own_words)
    return code
