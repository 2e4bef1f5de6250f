"""zsh's bindings."""

import os
import re

from termctl.doctor import config_files
from termctl.doctor.facts import Facts
from termctl.doctor.programs.fresh_copy import interview, script
from termctl.doctor.programs.keymap import Keymap
from termctl.errors import quoted

_QUOTED = r'"((?:\\.|[^"\\])+)"'
_BINDING = re.compile(rf"{_QUOTED}(?:-{_QUOTED})? (.*)")
_TOKEN = re.compile(r"(\\M-)?(\^\\\\|\^.|\\.|.)", re.DOTALL)


def ask(facts: Facts) -> Keymap:
    keymap, listing = interview(["zsh", "-i", "-c", 'source "$1"', "zsh", script("list-keys.zsh")], facts)
    for match in filter(None, map(_BINDING.fullmatch, listing.splitlines())):
        first, action = _sequence(match[1]), match[3]
        last = _sequence(match[2]) if match[2] else first  # of a range, which differs in its last byte
        if action != "undefined-key":
            for byte in range(first[-1], last[-1] + 1):
                keymap.by_bytes[first[:-1] + bytes([byte])] = action
    said = dict(re.findall(r"^termctl-(\w+) (.*)$", listing, re.MULTILINE))
    keymap.file = config_files.zsh(said.get("folder"))
    if "viins" in said.get("keymap", ""):
        variable = next((name for name in ("VISUAL", "EDITOR") if "vi" in said.get(name, "")), None)
        cause = (
            f"${variable} being {quoted(said[variable])}" if variable else "`bindkey -v` in a start-up file"
        )
        keymap.vi_mode = f"viins, which {cause} selects"
    return keymap


def _sequence(text: str) -> bytes:
    data = b""
    # The listing is quoted for the shell, over bindkey's own notation.
    for meta, character in _TOKEN.findall(re.sub(r'\\([\\"$`])', r"\1", text)):
        is_control = len(character) > 1 and character[0] == "^"
        byte = bytes([ord(character[1]) ^ 0x40]) if is_control else os.fsencode(character[-1])
        data += bytes([byte[0] | 0x80]) if meta else byte
    return data
