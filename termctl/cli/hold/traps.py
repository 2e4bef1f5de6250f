"""Parse the output of `trap`: hide termctl's own part, and find traps for which the shell must be woken."""

import os
import re

from termctl.cli.hold.answer import Answer

# Our part of the EXIT trap, as common.sh and the shells' files set it: alone, or around the script's own.
_ALONE = ("__termctl_leave", "__termctl_exit")
_BEFORE = re.compile(r"__termctl_give_back && __termctl_keep_status(; |\n|\\n)")
_AFTER = re.compile(r"(\n|\\n)__termctl_leave(?=' \w+\n\Z)")
# Up to the first line ending that is outside any quotes.
_FIRST_LINE = re.compile(r"""(?:\$'(?:\\.|[^'\\])*'|'[^']*'|"[^"]*"|\\.|[^\n])*\n?""", re.DOTALL)

# The signals whose traps a shell runs only once its `read` has returned. dash and busybox sh have none.
_HELD_BACK = {
    "bash": "WINCH|CHLD",
    "bash3": "CHLD",
    "zsh": r"WINCH|CHLD|\b(return|break|continue)\b",  # it runs such a trap, but its `read` goes on
    "mksh": r"(?m) (?!(EXIT|ERR|HUP|INT|QUIT|TERM)$)[A-Z0-9]+$",
}


def without_our_part(listing: str) -> Answer:
    """Return the answer that `__termctl_list` expects. Every shell lists the EXIT trap first."""
    found = _FIRST_LINE.match(listing)
    exit_trap = found[0] if found and found[0].endswith((" EXIT\n", " 0\n")) else ""
    own = _scripts_own(exit_trap)
    texts = {"__termctl_listing": own + listing[len(exit_trap) :], "__termctl_exit_trap": own}
    return Answer(int(own == exit_trap), {name: os.fsencode(text) for name, text in texts.items()})


def _scripts_own(line: str) -> str:
    words = line.split()
    if len(words) == 4 and words[2].strip("'") in _ALONE:
        return ""
    if not _BEFORE.search(line):
        return line
    line = _AFTER.sub("", _BEFORE.sub("", line, count=1))
    if line.startswith("trap -- $'") and "\\" not in line:  # mksh used $'' only because of our newline
        return line.replace("$'", "'", 1)
    return line


def may_hold_back(shell: str) -> bool:
    return shell in _HELD_BACK


def holds_back(shell: str, listing: str) -> bool:
    """Tell whether one of these traps would wait until a key comes, unless the shell is woken."""
    return re.search(_HELD_BACK[shell], listing) is not None
