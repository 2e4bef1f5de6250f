"""A console set up as a reading command's options say."""

from __future__ import annotations

import os
import stat

from termctl.cli.commands.common import driver_switches
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call
from termctl.cli.views import output
from termctl.errors import Interrupted
from termctl.keys.events import Event
from termctl.terminfo.entry import Entry
from termctl.tty import modes, system
from termctl.tty.console import Console
from termctl.tty.device import Device
from termctl.tty.reader import default_escape_delay

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Setup:
    """The modes and reports to read in. Echo is off by default, but for cooked mode."""

    def __init__(self, call: Call, line_mode: str, tenths: int = 0) -> None:
        named = {"echo": line_mode == "cooked"} | driver_switches(call)
        self.mode = modes.Combination(line_mode, named, tenths, call.get(options.CHAR))
        self.keypad = call.get(options.KEYPAD)
        self.meta = call.get(options.META)
        self.protocol = call.get(options.PROTOCOL)
        self.reports = [option.name for option in options.REPORTS if call.get(option)]
        self.has_reports = bool(self.reports) or self.protocol not in (None, "legacy")
        escape_delay = call.get(options.ESC_DELAY)
        self.escape_delay = default_escape_delay() if escape_delay is None else escape_delay
        self.notimeout = bool(call.get(options.NOTIMEOUT))

    def enter_modes(self, console: Console, *, lf_is_enter: bool = False, needs_keypad: bool = True) -> None:
        """Where the options are silent, the keypad goes on if `needs_keypad`, and else is left alone."""
        console.reader.notimeout = self.notimeout
        console.reader.escape_delay = self.escape_delay
        console.change(self.mode, lf_is_enter=lf_is_enter)
        if self.keypad is not None:
            console.keypad(self.keypad)
        elif needs_keypad:
            console.keypad(True)
        if self.meta is not None:
            console.meta(self.meta)

    def enter_reports(self, console: Console) -> str:
        """Turn the reports on, and return the protocol in force."""
        protocol = console.protocol(self.protocol) if self.protocol else "legacy"
        for name in self.reports:
            console.report(name, True)
        return protocol


def open_console(tty: str | None, entry: Entry, print_unread: Callable[[list[Event]], None]) -> Console:
    """Return a console that prints what it has taken even if a signal ends the command."""

    def last_words(events: list[Event]) -> None:
        print_unread(events)
        output.flush(patient=False)

    device = Device.open(tty)
    return Console(
        device,
        entry,
        encoding=output.ENCODING,
        before_waiting=output.flush,
        last_words=last_words,
        already_on=switches_held_on(device),
    )


def switches_held_on(device: Device) -> list[bytes]:
    """Return the switches that a hold around this command keeps on, so that we do not turn them off."""
    folder = os.environ.get("TERMCTL_HOLD")
    if not folder:
        return []
    from termctl.tty.hold_record import HoldRecord

    record = HoldRecord.read(folder)
    return record.switches_on if record and record.is_for(device) else []


def event_reader(console: Console) -> Callable[[float | None], Event | None]:
    """Return the console's `read_event`, made to raise BrokenPipeError once our output's reader goes."""
    pipe = [output.STDOUT] if _is_writing_end(output.STDOUT) else []

    def read_event(timeout: float | None) -> Event | None:
        try:
            return console.read_event(timeout, pipe)
        except Interrupted:
            if system.pipe_has_no_reader(output.STDOUT):
                raise BrokenPipeError from None
        pipe.clear()  # on this system it cannot be watched
        return console.read_event(timeout)

    return read_event


def _is_writing_end(fd: int) -> bool:
    """That of a pipe counts as readable once the pipe's reader is gone."""
    if not stat.S_ISFIFO(os.fstat(fd).st_mode):
        return False
    try:
        os.read(fd, 0)
    except OSError:
        return True
    return False  # open for reading too, so our own output would look like the reader's going
