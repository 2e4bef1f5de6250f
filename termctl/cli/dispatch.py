"""From arguments to an exit status: the quick route for a plain call, and click for the rest."""

from __future__ import annotations

import os
import sys

from termctl.cli.parsing import matcher
from termctl.cli.views import output
from termctl.errors import TermctlError
from termctl.tty.system.signals import signal


def run(arguments: list[str]) -> int:
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if stream is None:  # closed: the terminal must not be opened under its number
            os.open(os.devnull, os.O_RDWR)
    try:
        try:
            if call := matcher.match(arguments):
                return call.run()
            from termctl.cli.parsing.click_app import run_with_click

            return run_with_click(arguments)
        finally:
            output.flush()
    except BrokenPipeError:
        from termctl.tty.restore import handlers

        handlers.die(signal.SIGPIPE)
    except TermctlError as error:
        output.tell(str(error))
        return _fail(arguments, error.status)
    except OSError as error:  # out of descriptors or of memory, say
        output.tell(f"the system refused: {error.strerror or error}")
        return _fail(arguments, 3)


def _fail(arguments: list[str], status: int) -> int:
    """Return `status`. For `hold`, also print code that fails, because `eval` of empty output succeeds."""
    command = matcher.named_command(arguments)
    if command and command.prints_code and not os.isatty(output.STDOUT):
        from termctl.cli.hold.code import START_VARIABLE, failure_code

        if START_VARIABLE not in os.environ:
            output.write(failure_code(status))
            output.flush(patient=False)
    return status
