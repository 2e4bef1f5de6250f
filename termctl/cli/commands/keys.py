from __future__ import annotations

from termctl.cli.commands.common import Printing, load_entry
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command
from termctl.cli.views import output
from termctl.keys import names
from termctl.keys.curses_view import CursesView
from termctl.keys.encoder import Encoder, Form
from termctl.keys.key_spelling import NAMED_KEYS, parse_chord
from termctl.tty.state.emulator_modes import PROTOCOLS


def _run(call: Call) -> int:
    chords = [parse_chord(options.as_text(spelling)) for spelling in call.operands]
    printing = Printing(call)
    entry = load_entry(call.get(options.TERM))
    encoder = Encoder(entry, output.ENCODING, keypad=printing.keypad)
    forms = [] if chords else _all_forms(encoder)
    status = 0
    for chord in chords:
        found = encoder.forms(*chord)
        forms += found
        if not found:
            output.tell(f"{entry.name} has no sequence for {names.chord_name(*chord)}; try it in watch-keys")
            status = 1
    if printing.format == "table" and not printing.bind:
        from termctl.cli.views.keys import show_forms

        show_forms(forms, CursesView(entry, output.ENCODING, keypad=printing.keypad))
        return status
    printer = printing.printer(entry, keys_are_named=True)
    if printing.bind:  # one form's lines cover both keypad modes
        covered = {form.event.name for form in forms if form.when == "keypad-on"}
        forms = [form for form in forms if form.when != "keypad-off" or form.event.name not in covered]
    if printing.format == "bind":  # a program that goes by names has one line for several forms
        lines = [line for form in forms for line in printer.encoded(form.event).splitlines(keepends=True)]
        output.write(b"".join(dict.fromkeys(lines)))
        return status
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


COMMANDS = [
    Command(
        "keys",
        _run,
        """Show what a terminal type sends for a key.

        Needs no terminal. With no KEY, lists every named key. Some combinations, such as Shift+Enter, have
        bytes of their own only under a key protocol, which a program must turn on. Those are shown as the
        protocol sends them. Exits 1 if a key has no sequence.""",
        examples={
            "termctl keys ctrl+right PgUp": "Look keys up, in any common spelling",
            "termctl keys --term linux": "List the keys of the Linux console",
            'eval "$(termctl keys ctrl+right --bind bash --format bind)"': "Bind a key without pressing it",
        },
        options=[options.STREAM_FORMAT, options.ASSUMED_KEYPAD, *options.BINDING, options.TERM],
        operands="[KEY...]",
        count=(0, None),
        completes="key",
    )
]
