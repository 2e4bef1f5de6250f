"""fish's bindings: by bytes or terminfo names up to version 3, and by its own names from 4."""

import os
import re

from termctl.doctor import config_files
from termctl.doctor.commands import installed_version
from termctl.doctor.facts import Facts
from termctl.doctor.programs.fresh_copy import interview, script
from termctl.doctor.programs.keymap import Keymap
from termctl.keys.codes import KEY_CAPS, KEY_CODES

_WORD = r"(?:\\.|'(?:\\.|[^'\\])*'|\"[^\"]*\"|[^\s\\'\"])+"
_BINDING = re.compile(rf"bind(?: --preset)?(?: -M (\S+))?(?: -m \S+)?( -k)? ({_WORD}) (.*)")
_ESCAPE = re.compile(r"\\(c.|[xX][0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|.)|['\"]")
_LETTERS = {"e": "\x1b", "t": "\t", "r": "\r", "n": "\n", "b": "\b", "f": "\f"}


def ask(facts: Facts) -> Keymap:
    keymap, listing = interview(["fish", "-i", "-c", "source $argv[1]", script("list-keys.fish")], facts)
    keymap.file = config_files.fish()
    keymap.version = installed_version("fish")
    matches = list(filter(None, map(_BINDING.fullmatch, listing.splitlines())))
    # With vi's keys, lines are typed in insert mode.
    typing_mode = "insert" if any(match[1] == "insert" for match in matches) else None
    for mode, is_terminfo_name, word, action in (match.groups() for match in matches):
        if mode != typing_mode:
            continue
        key = _ESCAPE.sub(_unescaped, word)
        if is_terminfo_name:
            keymap.by_bytes[_by_terminfo(key, facts)] = action
        elif keymap.version < (4,) or key.startswith("\x1b"):
            keymap.by_bytes[os.fsencode(key)] = action
        else:
            keymap.by_name[key] = action
    return keymap


def _unescaped(match: re.Match[str]) -> str:
    code = match[1] or ""
    if len(code) == 2:
        return chr(ord(code[1].upper()) ^ 0x40)
    return chr(int(code[1:], 16)) if len(code) > 2 else _LETTERS.get(code, code)


def _by_terminfo(name: str, facts: Facts) -> bytes:
    if name == "nul":
        return b"\0"
    is_function_key = name[0] == "f" and name[1:].isdigit()
    cap = f"k{name}" if is_function_key else KEY_CAPS.get(KEY_CODES.get(f"KEY_{name.upper()}", 0), "")
    return facts.entry.keys().get(cap, b"")
