from __future__ import annotations

from termctl.cli import options, output
from termctl.cli.printer import Printer, stream_format
from termctl.cli.spec import Call, Command
from termctl.keys import names
from termctl.keys.curses_view import CursesView
from termctl.keys.encoder import Encoder, Form
from termctl.keys.key_spelling import NAMED_KEYS, parse_chord
from termctl.keys.notation import visible
from termctl.terminfo.entry import Entry
from termctl.tty.switches import PROTOCOLS


def _run(call: Call) -> int:
    chords = [parse_chord(options.as_text(spelling)) for spelling in call.operands]
    entry = options.load_entry(call)
    keypad = options.keypad_is_on(call)
    encoder = Encoder(entry, output.ENCODING, keypad=keypad)
    forms = [] if chords else _all_forms(encoder)
    status = 0
    for chord in chords:
        forms += (found := encoder.forms(*chord))
        if not found:
            output.tell(f"{entry.name} has no sequence for {names.chord_name(*chord)}; try it in watch-keys")
            status = 1
    if stream_format(call) == "table" and not call["bind"]:
        _show_table(forms, entry, keypad)
        return status
    printer = Printer(stream_format(call), entry, keypad=keypad, bind=call["bind"])
    if call["bind"]:  # one form's lines cover both keypad modes
        covered = {form.event.name for form in forms if form.when == "keypad-on"}
        forms = [form for form in forms if form.when != "keypad-off" or form.event.name not in covered]
    for form in forms:
        printer.print_with(form.event, when=form.when)
    return status


def _all_forms(encoder: Encoder) -> list[Form]:
    """The named keys that arrive with no protocol: those in the entry, and those that every terminal has."""
    order = {key: index for index, key in enumerate(NAMED_KEYS)}
    chords = {
        *encoder.listed_chords(),
        *((key, 0) for key in ("enter", "tab", "backspace", "escape", "space")),
    }
    in_order = sorted(chords, key=lambda chord: (order.get(chord[0], len(order)), chord))
    return [form for chord in in_order for form in encoder.forms(*chord) if form.when not in PROTOCOLS]


def _show_table(forms: list[Form], entry: Entry, keypad: bool) -> None:
    from rich.table import Table
    from rich.text import Text

    from termctl.cli import style

    view = CursesView(entry, output.ENCODING, keypad=keypad)
    table = Table(box=None, pad_edge=False)
    for heading in ("KEY", "SENDS", "CAP", "HEX", "WHEN"):
        table.add_column(heading, overflow="fold")
    for event, when in forms:
        table.add_row(
            Text(event.name, "bold cyan"),
            "".join(view.unctrl(event.raw)),
            visible(view.cap(event.raw) or ""),
            Text(event.raw.hex(" "), "dim"),
            when,
        )
    if forms:
        style.show(table)


COMMANDS = [
    Command(
        "keys",
        _run,
        """Show what a terminal type sends for a key.

        Needs no terminal. With no KEY, lists every named key. A chord that only a key protocol can tell apart
        is shown as that protocol sends it. Exits 1 if a key has no sequence.""",
        examples={
            "termctl keys ctrl+right PgUp": "Look keys up, in any common spelling",
            "termctl keys --term linux": "List the keys of the Linux console",
            "termctl keys home --bind bash": "Print bindings without pressing the key",
        },
        options=[options.STREAM_FORMAT, options.ASSUMED_KEYPAD, options.BIND, options.TERM],
        operands="[KEY...]",
        count=(0, None),
        completes="key",
    )
]
