"""A console set up as a reading command's options say."""

from __future__ import annotations

import os
import stat

from termctl.cli.commands.common import driver_switches
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call
from termctl.cli.views import output
from termctl.cli.views.printer import Printer
from termctl.keys.events import Event
from termctl.terminfo.entry import Entry
from termctl.tty import modes
from termctl.tty.console import Console
from termctl.tty.device import Device
from termctl.tty.reader import default_escape_delay


class Setup:
    """The modes and reports to read in. By default echo is off and the keypad on."""

    def __init__(self, call: Call, line_mode: str, tenths: int = 0) -> None:
        self.mode = modes.Combination(line_mode, {"echo": False} | driver_switches(call), tenths)
        self.keypad = call.get(options.KEYPAD) is not False
        self.meta = call.get(options.META)
        self.protocol = call.get(options.PROTOCOL)
        self.reports = [option.name for option in options.REPORTS if call.get(option)]
        self.escape_delay = call.get(options.ESC_DELAY)
        self.notimeout = bool(call.get(options.NOTIMEOUT))

    def enter_modes(self, console: Console, *, lf_is_enter: bool = False) -> None:
        console.reader.notimeout = self.notimeout
        console.reader.escape_delay = (
            default_escape_delay() if self.escape_delay is None else self.escape_delay
        )
        console.change(self.mode, lf_is_enter=lf_is_enter)
        console.keypad(self.keypad)
        if self.meta is not None:
            console.meta(self.meta)

    def enter_reports(self, console: Console) -> str:
        """Turn the reports on, and return the protocol in force."""
        protocol = console.protocol(self.protocol) if self.protocol else "legacy"
        for name in self.reports:
            console.report(name, True)
        return protocol


def open_console(tty: str | None, entry: Entry, printer: Printer) -> Console:
    """Return a console that prints what it has taken even if a signal ends the command."""

    def last_words(events: list[Event]) -> None:
        printer.print_all(events)
        output.flush(patient=False)

    return Console(
        Device.open(tty), entry, encoding=output.ENCODING, before_waiting=output.flush, last_words=last_words
    )


def output_pipe() -> list[int]:
    """Return standard output if it is a pipe. Its writing end counts as readable once its reader is gone."""
    if not stat.S_ISFIFO(os.fstat(output.STDOUT).st_mode):
        return []
    try:
        os.read(output.STDOUT, 0)
    except OSError:
        return [output.STDOUT]
    return []  # open for reading too, so our own output would look like the reader's going
