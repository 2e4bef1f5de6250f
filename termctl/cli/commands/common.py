"""Code that several commands share: loading terminfo, opening the terminal and printing results."""

from __future__ import annotations

import os

from termctl.cli.hold import ANSWER_VARIABLE
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call
from termctl.cli.views import output
from termctl.errors import UsageError
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.tty.system.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from termctl.cli.views.printer import Printer


def load_entry(term: str | None) -> Entry:
    """Return the entry for `term` or $TERM, with a warning if the built-in entry has to be used."""
    entry = database.load_or_builtin(term)
    if entry.problem:
        output.tell(database.fallback_warning(entry))
    return entry


def open_to_change(tty: str | None) -> Device:
    device = Device.open(tty)
    device.require_foreground()
    return device


def wants_answer(call: Call) -> bool:
    """Tell whether the `termctl` function has run this command, and wants an answer that sets variables.

    Raises UsageError for --var in any other call.
    """
    is_from_function = ANSWER_VARIABLE in os.environ
    if (flag := call.first_given(options.VARIABLES)) and not is_from_function:
        raise UsageError(
            f'{flag} works only after termctl hold; put this earlier in the script: eval "$(termctl hold)"'
        )
    return is_from_function


def deliver(call: Call, result: bytes | None) -> int:
    """Print a result, or hand it to the `termctl` function. Return the exit status."""
    if wants_answer(call):
        from termctl.cli.hold.answer import Answer

        output.write(Answer.of_result(result, call.get(options.VAR)).lines())
    elif result is not None:
        output.write(result + b"\n")
    return 1 if result is None else 0


class Printing:
    """How events are to be printed."""

    def __init__(self, call: Call, default_format: str | None = None) -> None:
        stream_format = "table" if os.isatty(output.STDOUT) else "tsv"
        self.format = call.get(options.STREAM_FORMAT) or default_format or stream_format
        self.keypad = call.get(options.KEYPAD) is not False
        self.bind = call.get(options.BIND)
        self._action = call.get(options.ACTION)
        if not self.bind and (self._action is not None or self.format == "bind"):
            raise UsageError("--action and --format bind need a program, as in --bind zsh")

    def printer(self, entry: Entry, *, timed: bool = False, keys_are_named: bool = False) -> Printer:
        from termctl.cli.views.printer import Printer

        binder = None
        if self.bind:
            from termctl.bindings.binder import PROGRAMS, Binder
            from termctl.doctor.commands import installed_version

            program = PROGRAMS[self.bind](output.ENCODING, installed_version(self.bind))
            binder = Binder(program, entry, self._action, keys_are_named=keys_are_named)
        return Printer(self.format, entry, keypad=self.keypad, binder=binder, timed=timed)
