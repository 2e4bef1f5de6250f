"""A Terminal set up from a command's options."""

from __future__ import annotations

import os
import stat

from termctl.cli import output
from termctl.cli.options import keypad_is_on
from termctl.cli.printer import Printer
from termctl.cli.spec import Call
from termctl.terminfo.entry import Entry
from termctl.tty import modes, switches
from termctl.tty.settings import Settings
from termctl.tty.terminal import Terminal


def _pipe_to_watch() -> int | None:
    """Return standard output if it is a pipe whose reader could go away."""
    if not stat.S_ISFIFO(os.fstat(output.STDOUT).st_mode):
        return None
    try:
        os.read(output.STDOUT, 0)
    except OSError:
        return output.STDOUT
    return None  # open for reading too, so our own output would look like the reader's going


class Session(Terminal):
    def __init__(self, call: Call, entry: Entry, printer: Printer) -> None:
        super().__init__(call["tty"], term=entry, encoding=output.ENCODING)
        self._call = call
        self._printer = printer
        self._is_closing = False
        self._reader.output = _pipe_to_watch()
        self._reader.before_waiting = output.flush
        self.notimeout(bool(call["notimeout"]))
        if call["esc_delay"] is not None:
            self.set_escdelay(call["esc_delay"])

    def enter_modes(self, line_mode: str, tenths: int = 0, *, lf_is_enter: bool = False) -> Settings:
        """Enter a line mode with what the options add. By default echo is off and the keypad on."""
        named = {"echo": False} | self._call.options
        self._lf_is_enter = lf_is_enter
        self._change(lambda settings: modes.combine(settings, line_mode, tenths, named))
        self.keypad(keypad_is_on(self._call))
        if self._call["meta"] is not None:
            self.meta(self._call["meta"])
        return self._settings

    def enter_reports(self) -> str:
        """Turn on the reports that the options ask for, and return the protocol in force."""
        protocol = self.protocol(self._call["protocol"] or "legacy")
        for name in switches.REPORTS:
            self._report(name, bool(self._call[name]))
        return protocol

    def is_in_burst(self) -> bool:
        """Tell whether the last event was there without waiting, so that more are likely to be."""
        return not self._reader.has_waited

    def has_typeahead(self) -> bool:
        return self._device.has_input()

    def say(self, text: str) -> None:
        self._device.write(output.encode(text))

    def close(self) -> None:
        self._is_closing = True
        super().close()

    def _collect_unread(self) -> None:
        super()._collect_unread()
        if not self._is_closing:  # a fatal signal: these are our last words
            self._printer.print_all(self.unread)
            output.flush(patient=False)
