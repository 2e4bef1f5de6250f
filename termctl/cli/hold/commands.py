"""hold and release. `hold` only prints code. That code runs `hold` again, to start the helper."""

from __future__ import annotations

import os
import sys

from termctl.cli.hold import ANSWER_VARIABLE, code
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command
from termctl.cli.views import output
from termctl.errors import TermctlError, TerminalError, UsageError
from termctl.tty.restore import folders
from termctl.tty.system import processes
from termctl.tty.system.device import Device, wait
from termctl.tty.system.signals import signal

_RELEASE_SECONDS = 5


def _hold(call: Call) -> int:
    if folder_stem := os.environ.get(code.START_VARIABLE):
        return _start(call, folder_stem)
    if os.isatty(output.STDOUT):
        raise UsageError('hold prints shell code; put this line in a script: eval "$(termctl hold)"')
    parent = processes.describe(os.getppid())
    if parent and parent.name == "fish":
        raise code.not_supported("fish")
    Device.open(call.get(options.TTY))  # fail here, if there is none
    folder_stem = folders.new_name()
    if folder_stem is None:
        raise TerminalError("hold cannot write to a temporary folder; set TMPDIR to a writable one")
    output.write(code.starting_code(folder_stem, sys.argv[1:]))
    return 0


def _start(call: Call, folder_stem: str) -> int:
    """Start the helper. Print the shell function even if that fails, so that --var still works."""
    shell, folder = code.CallingShell(), None
    try:
        if folder_stem != code.NO_FOLDER:
            from termctl.cli.hold.helper import start_helper

            shell.require_support()
            folder = start_helper(call, shell, folder_stem)
    finally:
        if os.getppid() == shell.process:  # the helper returns through here too
            output.write(code.function_code(shell, folder))
    return 0 if folder else 3


def _release(call: Call) -> int:
    """Run `release` when there is no hold, or when the shell function cannot reach the helper."""
    if call.program is not None:
        return _run_program(call.program)

    from termctl.cli.hold.channel import has_helper
    from termctl.tty.restore.nesting import HOLD_VARIABLE, Record

    folder = os.environ.get(HOLD_VARIABLE, "")
    record, is_running = Record.read(folder), has_helper(folder)
    if is_running and ANSWER_VARIABLE not in os.environ:
        raise TermctlError(
            "only the script that ran termctl hold can undo it; call plain termctl release there"
        )
    if record and not is_running:  # the helper was killed together with its guardian
        record.plan.carry_out(Device.open(record.terminal_path))
        folders.remove(folder)
    elif ANSWER_VARIABLE in os.environ:
        _end_helper(folder, is_ours=record is not None)
    return 0


def _end_helper(folder: str, *, is_ours: bool) -> None:
    """A helper that gets SIGURG, and finds its folder gone, gives the terminal back and ends."""
    process = folder.rpartition("-")[2]
    if not process.isdigit():
        return
    if is_ours:
        folders.remove(folder)
    try:
        os.kill(int(process), signal.SIGURG)
    except OSError:
        return  # it has ended
    if not wait([processes.exit_notice(int(process))], _RELEASE_SECONDS):
        raise TerminalError("the background process of termctl hold does not answer; run: termctl reset")


def _run_program(program: list[str]) -> int:
    from termctl.tty.restore import child

    if not program:
        raise UsageError('a program must follow --, as in: termctl release -- "$EDITOR" file')
    child.replace_process(program)


COMMANDS = [
    Command(
        "hold",
        _hold,
        """Keep the terminal ready for single keys while a script runs.

        Use it as eval "$(termctl hold)" in bash, zsh, dash, busybox sh or mksh. From then on, keys arrive
        without Enter and are not shown, even between two reads (cbreak mode with echo off).

        It starts a background process that keeps this mode. It also makes termctl a shell function, which
        passes read-key, read-line, query, flush and typeahead-test --check to that process. So read-key --var
        NAME can set a variable, with no subshell.

        The options stay in force between reads. Call termctl release after the last key: until then, other
        programs' prompts have no line editing. The terminal is also restored when the script ends.

        If the terminal cannot be set up, eval returns status 3. If the script goes on, --var still sets its
        variable, to the value of --default when there is no terminal. Write "$(termctl hold || echo false)"
        to have eval fail where termctl is not installed, too.

        termctl hold does not work in fish. Run a fish script with: termctl cbreak --no-echo -- CMD""",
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
        """Undo the latest termctl hold, or pause it for one command.

        With -- CMD, it runs a program, a builtin or a function with the terminal as it was before termctl
        hold. Then it sets hold's modes again, and returns CMD's status. If no hold is active, it just runs
        CMD, or does nothing.""",
        examples={
            "termctl release": "Restore the terminal before the script ends",
            'termctl release -- "$EDITOR" "$file"': "Run an editor from a full-screen script",
        },
        options=[],
        operands="[-- CMD...]",
        runs_program=True,
    ),
]
