"""What the live view puts around the table's rows: a header, and a note the first time that one applies."""

import os

from rich.text import Text

from termctl.cli.views import output, style
from termctl.cli.views.printer import Printer
from termctl.keys.encoder import Encoder
from termctl.keys.events import Event, KeyEvent, chord_of
from termctl.keys.notation import visible
from termctl.terminfo.entry import Entry

_SHARED_BYTES = {
    b"\t": "tab and ctrl+i",
    b"\r": "enter and ctrl+m",
    b"\n": "enter and ctrl+j",
    b"\x1b": "escape and ctrl+[",
    b"\x08": "ctrl+h and ctrl+backspace",
    b"\x00": "ctrl+space and ctrl+2",
    b"\x1f": "ctrl+_ and ctrl+/",
}


class LiveTable:
    def __init__(self, printer: Printer, entry: Entry, *, keypad: bool, protocol: str, echo: bool) -> None:
        self._printer = printer
        self._entry = entry
        self._shares_line_with_echo = echo and os.isatty(output.STDOUT)
        self._shared_note_is_due = protocol == "legacy"
        # An entry describes the terminal only with the keypad on and no protocol.
        comparable = keypad and protocol == "legacy" and not entry.problem
        self._encoder = Encoder(entry, output.ENCODING, keypad=True) if comparable else None

    def introduce(self, how_to_quit: str, in_force: list[str]) -> None:
        term = f"TERM={visible(self._entry.name)}"
        if self._entry.problem:
            term += " (built-in)"
        style.show(how_to_quit)
        style.show(Text(f" {style.DOT} ".join([term, *in_force]), style.ASIDE))
        output.line("")
        if self._printer.table:
            output.write(output.encode(self._printer.table.heading()))

    def print(self, event: Event) -> None:
        if self._shares_line_with_echo and event.raw and event.raw != b"\n":
            output.line("")
        self._printer.print(event)
        if (event.raw < b" " or event.raw == b"\x7f") and (note := self._note(event)):
            style.show(Text(f"  note: {note}", style.NOTE))

    def _note(self, event: Event) -> str | None:
        if self._shared_note_is_due and event.raw in _SHARED_BYTES and event.name != "ctrl+j":
            self._shared_note_is_due = False
            return f"{_SHARED_BYTES[event.raw]} share a byte; --protocol auto tells them apart"
        if self._encoder and isinstance(event, KeyEvent):
            listed = self._encoder.listed_sequences(chord_of(event))
            if listed and event.raw not in listed:
                self._encoder = None
                expected = visible(listed[0].decode("ascii", "surrogateescape"))
                return (
                    f"terminfo has {expected} for this key on {visible(self._entry.name)}; try termctl doctor"
                )
        return None
