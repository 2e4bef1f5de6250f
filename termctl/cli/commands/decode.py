from __future__ import annotations

import os
import shlex

from termctl.cli.commands.common import Printing, load_entry
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, flag
from termctl.cli.views import output
from termctl.errors import UsageError
from termctl.keys.decoder import Decoder
from termctl.keys.mistyped import likely_meaning
from termctl.keys.sequence_spelling import parse_escaped, parse_hex
from termctl.tty.system.device import wait

_STDIN = 0
_MAX_HEX_INPUT = 4 << 20
_HEX = flag("--hex", "The input is hex: 1b5b41, 1B 5B 41 or 0x1b,0x5b,0x41.")


def _run(call: Call) -> int:
    is_hex = call.get(_HEX)
    printing = Printing(call)
    if not call.operands and os.isatty(_STDIN):
        raise UsageError(r"give a sequence such as '\e[A', or pipe bytes in; for live keys, use watch-keys")
    if is_hex:
        sequences = [*map(parse_hex, call.operands)] or _hex_from_input()
    else:
        sequences = [parse_escaped(text, output.ENCODING) for text in call.operands]
    entry = load_entry(call.get(options.TERM))
    decoder = Decoder(entry, encoding=output.ENCODING, keypad=printing.keypad)
    printer = printing.printer(entry)
    for sequence in sequences:
        printer.print_all(decoder.feed(sequence) + decoder.flush())
    if is_hex:
        return 0
    if call.operands:
        _point_out_a_mistake(call.operands)
        return 0
    while data := _read():
        printer.print_all(decoder.feed(data))
        output.flush()
    printer.print_all(decoder.flush())
    return 0


def _point_out_a_mistake(spellings: list[str]) -> None:
    # Unquoted, `ESC [ A` and `1b 5b 41` arrive as several arguments.
    for spelling in [" ".join(spellings), *spellings]:
        if arguments := likely_meaning(spelling):
            output.flush()
            output.tell(f"that was read as typed text; did you mean: termctl {shlex.join(arguments)}")
            return


def _read() -> bytes:
    while True:
        try:
            return os.read(_STDIN, 1 << 15)
        except BlockingIOError:
            wait([_STDIN], None)
        except OSError as error:
            raise UsageError(f"cannot read standard input: {error.strerror}; pipe bytes in") from None


def _hex_from_input() -> list[bytes]:
    data = bytearray()
    while piece := _read():
        data += piece
        if len(data) > _MAX_HEX_INPUT:
            raise UsageError("--hex takes at most 4 MiB of standard input; pipe the bytes in, with xxd -r -p")
    text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8", "replace")
    return [parse_hex(text)] if text.strip() else []


COMMANDS = [
    Command(
        "decode",
        _run,
        r"""Name the keys in a sequence of bytes.

        Needs no terminal. Decodes each argument separately. With no arguments, it decodes standard input as a
        stream of bytes. An Escape may be spelled \e, \E, \033, \x1b, \u001b or ^[.""",
        examples={
            r"termctl decode '\e[1;5C'": "Name a sequence from a config file",
            "termctl decode --hex '1b 4f 61' --term rxvt": "Name bytes from another terminal",
            "termctl decode --format name < recording": "Name a recording of input",
        },
        options=[
            _HEX,
            options.STREAM_FORMAT,
            options.ASSUMED_KEYPAD,
            *options.BINDING,
            options.TERM,
        ],
        operands="[SEQUENCE...]",
        count=(0, None),
    )
]
