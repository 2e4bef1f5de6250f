"""The bindings of bash, and of the other programs that use readline."""

import os
import re
import tempfile

from termctl.doctor import config_files
from termctl.doctor.facts import Facts
from termctl.doctor.programs.fresh_copy import interview, script
from termctl.doctor.programs.keymap import Keymap

_BINDING = re.compile(r'"((?:\\.|[^"\\])+)":? (.*)')
_FOR_BASH = re.compile(r"^\s*\$if\s+bash\b", re.IGNORECASE | re.MULTILINE)
_BASHS_OWN = re.compile(
    r"shell-|glob-|complete-|possible-\w+-|dynamic-|history-expand|edit-and-|display-shell"
)
_TOKEN = re.compile(r"(\\M-)?(\\C-)?(\\[0-7]{3}|\\.|.)", re.DOTALL)


def ask(facts: Facts) -> Keymap:
    keymap = _keymap(["-il" if facts.is_login_shell else "-i"], facts, {})
    keymap.file = config_files.bash(facts.is_login_shell)
    return keymap


def ask_readline(facts: Facts) -> Keymap:
    """That is bash with no start-up file, and without what the inputrc or bash itself has for bash alone."""
    file = config_files.inputrc()
    with tempfile.NamedTemporaryFile("w", prefix="termctl-") as copy:
        copy.write(_FOR_BASH.sub("$if termctl", file.opening if file.text is None else file.text))
        copy.flush()
        keymap = _keymap(["--norc", "--noprofile", "-i"], facts, {"INPUTRC": copy.name})
    keymap.by_bytes = {raw: action for raw, action in keymap.by_bytes.items() if not _BASHS_OWN.match(action)}
    keymap.file = file
    return keymap


def _keymap(flags: list[str], facts: Facts, variables: dict[str, str]) -> Keymap:
    command = ["bash", *flags, "-c", '. "$1"', "bash", script("list-keys.bash")]
    keymap, listing = interview(command, facts, variables)
    for match in filter(None, map(_BINDING.fullmatch, listing.splitlines())):
        keymap.by_bytes[_sequence(match[1])] = match[2]
    if "set editing-mode vi" in listing.splitlines():
        keymap.vi_mode = "vi-insert, which `set -o vi` or the inputrc's editing-mode selects"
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
