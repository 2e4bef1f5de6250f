"""hold and release. `hold` only prints code. That code runs `hold` again, to start the helper."""

from __future__ import annotations

import os
import sys

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command
from termctl.cli.shell import hold as shell
from termctl.cli.views import output
from termctl.errors import TermctlError, TerminalError, UsageError
from termctl.tty import processes
from termctl.tty.device import Device


def _hold(call: Call) -> int:
    if folder := os.environ.get(shell.START_VARIABLE):
        from termctl.cli.commands.helper import start_helper

        return start_helper(call, folder)
    if os.isatty(output.STDOUT):
        raise UsageError('hold prints shell code; put this line in a script: eval "$(termctl hold)"')
    parent = processes.describe(os.getppid())
    if parent and parent.name == "fish":
        raise TerminalError("fish cannot hold; run the script as: termctl cbreak --no-echo -- CMD")
    Device.open(call.get(options.TTY))  # fail here, if there is none
    folder = os.path.join(_temporary_folder(), f"termctl-{os.urandom(8).hex()}")
    output.write(shell.hold_code(folder, sys.argv[1:]))
    return 0


def _temporary_folder() -> str:
    # A slot is claimed by making a file, which is quickest in memory.
    for folder in (
        os.environ.get("TMPDIR"),
        "/dev/shm",
        "/tmp",
        os.environ.get("XDG_RUNTIME_DIR"),
        "/var/tmp",
    ):
        if folder and os.path.isdir(folder) and os.access(folder, os.W_OK | os.X_OK):
            return os.path.abspath(folder)
    raise TerminalError("hold needs a folder for its FIFOs; set TMPDIR to one that can be written to")


def _release(call: Call) -> int:
    """The function answers for a hold that works. This is for one whose helper and guardian were killed."""
    from termctl.cli.shell.channel import has_helper
    from termctl.tty.guardian import Plan
    from termctl.tty.hold_record import HoldRecord

    folder = os.environ.get(shell.FOLDER_VARIABLE, "")
    record = HoldRecord.read(folder)
    if record is None:
        return 0
    if has_helper(folder):
        raise TermctlError("only the script that began this hold can release it, with its termctl function")
    Plan.from_bytes(record.plan).carry_out(Device.open(record.path))
    return 0


COMMANDS = [
    Command(
        "hold",
        _hold,
        """Keep cbreak mode, with no echo, for the rest of a script.

        Prints code for eval in bash, zsh, dash or busybox sh. It starts a helper that keeps the mode, and
        makes termctl a function that hands read-key, flush and typeahead-test --check to that helper. No key
        is echoed or edited between two reads, and a key costs about as much as the shell's own read.

        The options stay in force between reads. The whole state comes back at release, or before the script
        ends. If it cannot hold, eval has status 3. In fish, run the script under cbreak -- CMD instead.""",
        examples={
            'eval "$(termctl hold)"': "Before a loop of read-key",
            'eval "$(termctl hold --mouse --char susp=off)"': "With clicks, and Ctrl-Z as a key",
        },
        options=[
            options.RAW,
            *options.MODES,
            *options.TUNING,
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
        """End the latest hold, and give the terminal back.

        With nothing held, it does nothing.""",
        examples={"termctl release; read -r name": "Read a whole line, with echo, after some keys"},
        options=[],
    ),
]
