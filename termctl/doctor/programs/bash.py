"""The bindings of bash, and of the other programs that use readline."""

import os
import re
from pathlib import Path

from termctl.doctor import config_files
from termctl.doctor.facts import Facts
from termctl.doctor.finding import Keep
from termctl.doctor.programs.fresh_copy import FreshCopy, fields_in, fresh_copy
from termctl.doctor.programs.keymap import Keymap, NoAnswer

_BINDING = re.compile(r'"((?:\\.|[^"\\])+)":? (.*)')
_FOR_BASH = re.compile(r"^\s*\$if\s+bash\b", re.IGNORECASE | re.MULTILINE)
_BASHS_OWN = re.compile(
    r"shell-|glob-|complete-|possible-\w+-|dynamic-|history-expand|edit-and-|display-shell"
)
_TOKEN = re.compile(r"(\\M-)?(\\C-)?(\\[0-7]{3}|\\.|.)", re.DOTALL)
_LISTING_KEY = b"\x1b\x1e"  # start.bash binds it. bash 3.2 runs a function for at most two bytes.


def ask(facts: Facts, change: Keep | None) -> Keymap:
    first_file = config_files.bash_profile().path if facts.is_login_shell else "~/.bashrc"
    with fresh_copy(facts) as copy:
        startup = Path(first_file).expanduser()
        if change:
            startup = copy.mirror.add_line(change)
        if change and change.file != first_file:  # the profile reads the file that is on trial
            startup = copy.mirror.copy(first_file)
            copy.mirror.redirect(startup, change.file)
        keymap = _keymap(
            copy, {"TERMCTL_STARTUP": str(startup), "TERMCTL_IS_LOGIN": "yes" * facts.is_login_shell}
        )
    keymap.files = [config_files.bash(facts.is_login_shell)]
    return keymap


def ask_readline(facts: Facts, change: Keep | None) -> Keymap:
    """Ask a bash that has no start-up file, and leave out what is only for bash."""
    file = config_files.inputrc()
    text = file.opening if file.text is None else file.text
    if change and change.line:
        text = f"{file.text or ''}{change.line}\n"
    with fresh_copy(facts) as copy:
        inputrc = copy.folder / "inputrc"
        inputrc.write_text(_FOR_BASH.sub("$if termctl", text), "utf-8")
        variables = dict.fromkeys(["TERMCTL_STARTUP", "TERMCTL_IS_LOGIN", "PROMPT_COMMAND"], "")
        # Without the user's own settings, bash would cut the history file short.
        keymap = _keymap(copy, variables | {"INPUTRC": str(inputrc), "HISTFILE": os.devnull})
    keymap.by_bytes = {raw: action for raw, action in keymap.by_bytes.items() if not _BASHS_OWN.match(action)}
    keymap.files = [file]
    return keymap


def _keymap(copy: FreshCopy, variables: dict[str, str]) -> Keymap:
    copy.start(["bash", "--rcfile", copy.script("start.bash"), "-i"], variables)
    copy.wait_for_shell()
    keymap = copy.keymap()
    copy.program.write(_LISTING_KEY)
    copy.wait_until(copy.has_listing)
    listing = copy.read_listing()
    said = fields_in(listing)
    if said["ble"] != [""]:
        raise NoAnswer("reads its keys with ble.sh, which termctl cannot ask")
    keymap.options["TERM"] = said["TERM"][0]
    keymap.missing_actions = {*said.get("missing", [])}
    section = in_use = ""
    for line in listing.splitlines():
        if line.startswith("set keymap "):
            in_use = {"vi": "vi-command"}.get(line.split()[-1], line.split()[-1])
        elif line.startswith("termctl-keymap "):
            section = line.split()[-1]
        elif (match := _BINDING.fullmatch(line)) and (raw := _sequence(match[1])) != _LISTING_KEY:
            keymap.every_binding[section, raw] = match[2]
            if section == in_use:
                keymap.by_bytes[raw] = match[2]
    if in_use != "emacs":
        keymap.vi_mode = f"{in_use}, which `set -o vi` or the inputrc's editing-mode selects"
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
