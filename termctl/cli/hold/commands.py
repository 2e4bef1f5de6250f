"""hold and release. `hold` only prints code. That code runs `hold` again, to start the helper."""

from __future__ import annotations

import os
import sys

from termctl.cli.hold import code
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command
from termctl.cli.views import output
from termctl.errors import TermctlError, TerminalError, UsageError
from termctl.tty.restore import folders
from termctl.tty.system import processes
from termctl.tty.system.device import Device


def _hold(call: Call) -> int:
    if folder_stem := os.environ.get(code.START_VARIABLE):
        return _start(call, folder_stem)
    if os.isatty(output.STDOUT):
        raise UsageError('hold prints shell code; put this line in a script: eval "$(termctl hold)"')
    parent = processes.describe(os.getppid())
    if parent and parent.name == "fish":
        raise TerminalError("fish cannot hold; run the script as: termctl cbreak --no-echo -- CMD")
    Device.open(call.get(options.TTY))  # fail here, if there is none
    folder_stem = folders.new_name()
    if folder_stem is None:
        raise TerminalError("hold needs a folder for its FIFOs; set TMPDIR to one that can be written to")
    output.write(code.starting_code(folder_stem, sys.argv[1:]))
    return 0


def _start(call: Call, folder_stem: str) -> int:
    from termctl.cli.hold.helper import start_helper

    shell, owner = code.calling_shell(), os.getppid()
    folder = start_helper(call, owner, folder_stem)
    if folder is None:
        return 3
    output.write(code.holding_code(shell, owner, folder))
    return 0


def _release(call: Call) -> int:
    """The function answers for a hold that works. This is for none, or one whose helper was killed."""
    if call.program is not None:
        return _run_program(call.program)

    from termctl.cli.hold.channel import has_helper
    from termctl.tty.restore.nesting import HOLD_VARIABLE, Record

    folder = os.environ.get(HOLD_VARIABLE, "")
    record = Record.read(folder)
    if record is None:
        return 0
    if has_helper(folder):
        raise TermctlError("only the script that began this hold can release it, with its termctl function")
    record.plan.carry_out(Device.open(record.terminal_path))
    folders.remove(folder)
    return 0


def _run_program(program: list[str]) -> int:
    from termctl.tty.restore import child

    if not program:
        raise UsageError('a program must follow --, as in: termctl release -- "$EDITOR" file')
    child.replace_process(program)


COMMANDS = [
    Command(
        "hold",
        _hold,
        """Keep cbreak mode, with no echo, for the rest of a script.

        Prints code for eval in bash, zsh, dash, busybox sh or mksh. It starts a helper that keeps the mode,
        and makes termctl a function that hands read-key, read-line, query, flush and typeahead-test --check
        to that helper. No key is echoed or edited between two reads, and read-key --var NAME needs no
        subshell.

        The options stay in force between reads. The terminal comes back at release, or when the script ends.
        If it cannot hold, eval has status 3. In fish, run the script under cbreak -- CMD instead.""",
        examples={
            'eval "$(termctl hold)"': "Before a loop of read-key",
            'eval "$(termctl hold --alt-screen --hide-cursor)"': "For a script that fills the screen",
            'eval "$(termctl hold --mouse --char susp=off)"': "With clicks, and Ctrl-Z as a key",
        },
        options=[
            options.RAW,
            *options.MODES,
            *options.TUNING,
            *options.SCREEN,
            options.ESC_DELAY,
            options.NOTIMEOUT,
            options.PROTOCOL,
            *options.REPORTS,
            *options.GLOBAL,
        ],
        prints_code=True,
    ),
    Command(
        "release",
        _release,
        """End the latest hold, or lift it for one command.

        With -- CMD, runs a program, a builtin or a function with the terminal as it was before the hold,
        then holds again, and has CMD's status. With nothing held, it just runs CMD, or does nothing.""",
        examples={
            "termctl release": "Give the terminal back before the script ends",
            'termctl release -- "$EDITOR" "$file"': "Run an editor from a full-screen script",
        },
        options=[],
        operands="[-- CMD...]",
        runs_program=True,
    ),
]
