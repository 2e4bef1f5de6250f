"""Ways of putting a cure that several checks share."""

import shlex
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from termctl.bindings.actions import PLACEHOLDER_TEXT
from termctl.bindings.program import Key
from termctl.doctor.config_files import ConfigFile
from termctl.doctor.facts import Facts
from termctl.doctor.finding import Edit, Finding, Keep, Trial
from termctl.doctor.programs.keymap import Keymap
from termctl.keys.notation import visible

PLACEHOLDER_HINT = f"; put your action in the place of {PLACEHOLDER_TEXT}"
SHARED_WITH_CTRL_H = "Ctrl+H, which sends the same byte, erases a word too"


def lasting(finding: Finding, file: ConfigFile, change: str | Keep | Edit) -> Finding:
    """Return the finding with the change that makes its cure last, unless the file has that already."""
    change = file.append(change) if isinstance(change, str) else change
    if not file.has(change.line):
        return replace(finding, edit=change) if isinstance(change, Edit) else replace(finding, keep=change)
    message = (
        f"{finding.message}. The line for this is in {file.path} already: it is not read yet, or is undone"
    )
    return replace(finding, message=message, side_effect=finding.cure and finding.side_effect)


def on_trial(
    finding: Finding,
    program: str,
    options: Sequence[tuple[ConfigFile, str]],
    has_worked: Callable[[Keymap], bool],
    keys_that_may_change: Collection[str | bytes] = (),
    key: Key | None = None,
) -> Finding:
    """As `lasting`, for a line that can be tried. Each option is a file and a line, the best first."""
    new = [(file, line) for file, line in options if not file.has(file.append(line).line)]
    if not new:
        return lasting(finding, *options[0])
    candidates = tuple(file.append(line) for file, line in new)
    return replace(
        finding, keep=candidates[0], trial=Trial(program, candidates, has_worked, keys_that_may_change, key)
    )


def in_startup_file(
    facts: Facts,
    finding: Finding,
    line: str | None = None,
    has_worked: Callable[[Keymap], bool] | None = None,
) -> Finding:
    """The line is the cure, unless one is given. It is tried if we can tell whether it `has_worked`."""
    lines = [line or finding.cure or ""]
    if lines[0].startswith("stty "):
        # The file may be read with no terminal, as by scp. And some prompts redirect its standard input.
        if facts.shell == "fish":
            lines = [f"isatty; and {lines[0]}"]
        else:
            lines = [f"if [ -t 0 ]; then {lines[0]}; fi", f"case $- in *i*) {lines[0]} </dev/tty ;; esac"]
    if facts.shell is None or has_worked is None:
        return lasting(finding, facts.startup_file, lines[0])
    return on_trial(finding, facts.shell, [(facts.startup_file, one) for one in lines], has_worked)


def in_tmux_file(
    facts: Facts,
    finding: Finding,
    lines: str,
    has_worked: Callable[[Keymap], bool],
    keys_that_may_change: Collection[str] = (),
) -> Finding:
    return on_trial(
        finding, "tmux", [(file, lines) for file in facts.tmux_files], has_worked, keys_that_may_change
    )


def shown(data: bytes) -> str:
    return visible(data.decode("utf-8", "surrogateescape"))


def to_outer_terminal(facts: Facts, sequence: str) -> str:
    """Return the command that sends a sequence to the emulator, past tmux."""
    command = f"printf '{sequence}'"
    if facts.tmux and facts.tmux.formats["client_tty"]:
        return f"{command} > {shlex.quote(facts.tmux.formats['client_tty'])}"
    return command
