"""Ways of putting a cure that several checks share."""

import shlex

from termctl.bindings.binder import PROGRAMS
from termctl.doctor.facts import Facts
from termctl.doctor.finding import Keep
from termctl.keys.notation import visible


def in_startup_file(facts: Facts, line: str) -> Keep:
    return Keep(PROGRAMS[facts.shell].startup_file if facts.shell else "~/.profile", line)


def shown(data: bytes) -> str:
    return visible(data.decode("utf-8", "surrogateescape"))


def to_outer_terminal(facts: Facts, sequence: str) -> str:
    """Return the command that sends a sequence to the emulator, past tmux."""
    command = f"printf '{sequence}'"
    if facts.tmux and facts.tmux.formats["client_tty"]:
        return f"{command} > {shlex.quote(facts.tmux.formats['client_tty'])}"
    if facts.multiplexer == "screen":
        return rf"printf '\033P{sequence}\033\134'"
    return command
