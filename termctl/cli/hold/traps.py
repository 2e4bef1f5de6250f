"""A shell's listing of its traps, and termctl's part in it."""

import re

from termctl.cli.hold.code import AFTER, ALONE, BEFORE

# Up to the first line ending that is outside any quotes.
_FIRST_LINE = re.compile(r"""(?:\$'(?:\\.|[^'\\])*'|'[^']*'|"[^"]*"|\\.|[^\n])*\n?""", re.DOTALL)


def read_listing(listing: str) -> dict[str, str]:
    """Return the variables that `__termctl_list` sets. Every shell lists the EXIT trap first."""
    found = _FIRST_LINE.match(listing)
    exit_trap = found[0] if found and found[0].endswith((" EXIT\n", " 0\n")) else ""
    own = _without_ours(exit_trap)
    return {
        "__termctl_listing": own + listing[len(exit_trap) :],
        "__termctl_exit_trap": own,
        "__termctl_is_armed": "yes" if own != exit_trap else "",
    }


def _without_ours(line: str) -> str:
    if line.split()[2:] in ([ALONE, "EXIT"], [f"'{ALONE}'", "EXIT"]):
        return ""
    if BEFORE not in line:
        return line
    if line.startswith("trap -- $'"):  # mksh's quoting, which our line ending may have called for
        line = line.replace(BEFORE, "").replace(AFTER.replace("\n", "\\n"), "")
        return line if "\\" in line else line.replace("$'", "'", 1)
    return line.replace(BEFORE, "").replace(AFTER, "")
