"""What the live view puts around the table's rows: a header, and notes that are each shown once."""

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
_LEGEND = "Columns: the key, curses' name, its bytes. If a key fails: termctl doctor KEY"
# What Option makes of the letters on a Mac's US layout, but for those that people often type on purpose.
_OPTION_SYMBOLS = dict(zip("∫∂ƒ˙∆˚π†√∑≈Ω", "bdfhjkptvwxz", strict=True))


def _probable_alt(event: Event, term: str) -> str | None:
    """Return the chord that may have typed a character."""
    name = event.name
    if name in _OPTION_SYMBOLS:
        return f"Option+{_OPTION_SYMBOLS[name]}"
    is_high_letter = len(name) == 1 and "\xe1" <= name <= "\xfa"
    return f"Alt+{chr(ord(name) - 0x80)}" if is_high_letter and term.startswith("xterm") else None


class LiveTable:
    def __init__(self, printer: Printer, entry: Entry, *, keypad: bool, protocol: str, echo: bool) -> None:
        self._printer = printer
        self._entry = entry
        self._shares_line_with_echo = echo and os.isatty(output.STDOUT)
        self._shared_note_is_due = protocol == "legacy"
        self._alt_note_is_due = True
        # An entry describes the terminal only with the keypad on and no protocol.
        comparable = keypad and protocol == "legacy" and not entry.problem
        self._encoder = Encoder(entry, output.ENCODING, keypad=True) if comparable else None

    def introduce(self, how_to_quit: str, in_force: list[str]) -> None:
        term = f"TERM={visible(self._entry.name)}"
        if self._entry.problem:
            term += " (built-in)"
        style.show(how_to_quit)
        style.show(Text(_LEGEND, style.ASIDE))
        style.show(Text(f" {style.DOT} ".join([term, *in_force]), style.ASIDE))
        output.line("")
        if self._printer.table:
            output.write(output.encode(self._printer.table.heading()))

    def print(self, event: Event) -> None:
        if self._shares_line_with_echo and event.raw and event.raw != b"\n":
            output.line("")
        self._printer.print(event)
        note = self._note(event) if event.raw < b" " or event.raw == b"\x7f" else None
        if (
            self._alt_note_is_due
            and event.raw > b"\x7f"
            and (chord := _probable_alt(event, self._entry.name))
        ):
            self._alt_note_is_due = False
            note = f"if that was {chord}, it types a character; see: termctl doctor alt+{chord[-1]}"
        if note:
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
