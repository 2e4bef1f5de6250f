"""bash's bindings."""

import os
import re

from termctl.doctor.facts import Facts
from termctl.doctor.programs.keymap import Keymap
from termctl.doctor.programs.private_pty import interview
from termctl.doctor.programs.scripts import script
from termctl.tty import system

_BINDING = re.compile(r'"((?:\\.|[^"\\])+)":? (.*)')
_TOKEN = re.compile(r"(\\M-)?(\\C-)?(\\[0-7]{3}|\\.|.)", re.DOTALL)


def ask(facts: Facts) -> Keymap | None:
    flags = "-il" if system.TERMINALS_START_LOGIN_SHELLS else "-i"
    answer = interview(["bash", flags, "-c", 'source "$1"', "bash", script("list-keys.bash")], facts)
    if answer is None:
        return None
    keymap, listing = answer
    for match in filter(None, map(_BINDING.fullmatch, listing.splitlines())):
        keymap.by_bytes[_sequence(match[1])] = match[2]
    return keymap


def _sequence(text: str) -> bytes:
    data = b""
    for meta, control, character in _TOKEN.findall(text):
        if len(character) == 4:
            byte = bytes([int(character[1:], 8) & 0xFF])
        else:
            byte = b"\x1b" if character == r"\e" else os.fsencode(character[-1])
        if control:
            byte = b"\x7f" if byte == b"?" else bytes([byte[0] & 0x1F])
        data += b"\x1b" + byte if meta else byte
    return data
