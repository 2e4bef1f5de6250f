"""zsh's bindings."""

import os
import re

from termctl.doctor import config_files
from termctl.doctor.facts import Facts
from termctl.doctor.finding import Keep
from termctl.doctor.programs.fresh_copy import fields_in, fresh_copy
from termctl.doctor.programs.keymap import Keymap
from termctl.errors import quoted

_QUOTED = r'"((?:\\.|[^"\\])+)"'
_BINDING = re.compile(rf"{_QUOTED}(?:-{_QUOTED})? (.*)")
_TOKEN = re.compile(r"(\\M-)?(\^\\\\|\^.|\\.|.)", re.DOTALL)
_LATE_PLUGIN_SECONDS = 3  # plugin managers schedule some plugins for a second or two after the prompt


def ask(facts: Facts, change: Keep | None) -> Keymap:
    with fresh_copy(facts) as copy:
        for name in (".zshenv", ".zprofile", ".zshrc", ".zlogin"):
            copy.script("start.zsh", name)
        variables = {
            "ZDOTDIR": str(copy.folder),
            "TERMCTL_ZDOTDIR": os.environ.get("ZDOTDIR", ""),
            "TERMCTL_STARTUP": str(copy.mirror.add_line(change)) if change else "",
        }
        copy.start(["zsh", "-il" if facts.is_login_shell else "-i"], variables)
        copy.wait_for_shell()
        keymap, listing = copy.take_listing()
        if fields_in(listing)["pending"] != [""]:  # it has a timer, or waits for another process
            copy.pause(_LATE_PLUGIN_SECONDS)
            copy.wait_for_prompt()
            keymap, listing = copy.take_listing()
    said = fields_in(listing)
    _add_bindings(keymap, listing, said["in-use"][0])
    widgets = {action for action in keymap.by_bytes.values() if not action.startswith('"')}  # and not texts
    keymap.missing_actions = widgets - {*said["widget"]}
    keymap.options["TERM"] = said["TERM"][0]
    keymap.files = [config_files.zsh(said["folder"][0])]
    if said["in-use"] != ["main"]:
        keymap.name = said["in-use"][0]
        keymap.vi_mode = f"{keymap.name}, which a start-up file selects"
    elif "viins" in said["main"][0]:
        variable = next((name for name in ("VISUAL", "EDITOR") if "vi" in said[name][0]), None)
        cause = (
            f"${variable} being {quoted(said[variable][0])}, or `bindkey -v`,"
            if variable
            else "`bindkey -v` in a start-up file"
        )
        keymap.vi_mode = f"viins, which {cause} selects"
    return keymap


def _add_bindings(keymap: Keymap, listing: str, in_use: str) -> None:
    section = ""
    for line in listing.splitlines():
        if line.startswith("termctl-keymap "):
            section = line.partition(" ")[2]
        elif (match := _BINDING.fullmatch(line)) and match[3] != "undefined-key":
            first = _sequence(match[1])
            last = _sequence(match[2]) if match[2] else first  # of a range, which differs in its last byte
            for raw in (first[:-1] + bytes([byte]) for byte in range(first[-1], last[-1] + 1)):
                keymap.every_binding[section, raw] = match[3]
                if section == in_use:
                    keymap.by_bytes[raw] = match[3]


def _sequence(text: str) -> bytes:
    data = b""
    # The listing is quoted for the shell, over bindkey's own notation.
    for meta, character in _TOKEN.findall(re.sub(r'\\([\\"$`])', r"\1", text)):
        is_control = len(character) > 1 and character[0] == "^"
        byte = bytes([ord(character[1]) ^ 0x40]) if is_control else os.fsencode(character[-1])
        data += bytes([byte[0] | 0x80]) if meta else byte
    return data
