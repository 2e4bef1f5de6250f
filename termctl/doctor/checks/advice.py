"""Ways of putting a cure that several checks share."""

import shlex
from dataclasses import replace

from termctl.doctor.config_files import ConfigFile
from termctl.doctor.facts import Facts
from termctl.doctor.finding import Edit, Finding, Keep
from termctl.keys.notation import visible


def lasting(finding: Finding, file: ConfigFile, change: str | Keep | Edit) -> Finding:
    """Return the finding with the change that makes its cure last, unless the file has that already."""
    change = file.append(change) if isinstance(change, str) else change
    if not file.has(change.line):
        return replace(finding, edit=change) if isinstance(change, Edit) else replace(finding, keep=change)
    message = (
        f"{finding.message}. The line for this is in {file.path} already: it is not read yet, or is undone"
    )
    return replace(finding, message=message, side_effect=finding.cure and finding.side_effect)


def in_startup_file(facts: Facts, finding: Finding, line: str | None = None) -> Finding:
    line = line or finding.cure or ""
    if line.startswith("stty "):  # the file may be read with no terminal, as by scp
        line = f"isatty; and {line}" if facts.shell == "fish" else f"if [ -t 0 ]; then {line}; fi"
    return lasting(finding, facts.startup_file, line)


def shown(data: bytes) -> str:
    return visible(data.decode("utf-8", "surrogateescape"))


def to_outer_terminal(facts: Facts, sequence: str) -> str:
    """Return the command that sends a sequence to the emulator, past tmux."""
    command = f"printf '{sequence}'"
    if facts.tmux and facts.tmux.formats["client_tty"]:
        return f"{command} > {shlex.quote(facts.tmux.formats['client_tty'])}"
    return command
