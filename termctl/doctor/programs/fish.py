"""fish's bindings: by bytes or terminfo names up to version 3, and by its own names from 4."""

import os
import re
import shutil

from termctl.doctor import config_files
from termctl.doctor.commands import installed_version
from termctl.doctor.facts import Facts
from termctl.doctor.finding import Keep
from termctl.doctor.programs.fresh_copy import fields_in, fresh_copy
from termctl.doctor.programs.keymap import Keymap
from termctl.keys.codes import KEY_CAPS, KEY_CODES

_WORD = r"(?:\\.|'(?:\\.|[^'\\])*'|\"[^\"]*\"|[^\s\\'\"])+"
_BINDING = re.compile(rf"bind(?: --preset)?(?: -M (\S+))?(?: -m \S+)?( -k)? ({_WORD}) (.*)")
_ESCAPE = re.compile(r"\\(c.|[xX][0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|.)|['\"]")
_NAME = re.compile(r"[\w-]+")
_LETTERS = {"e": "\x1b", "t": "\t", "r": "\r", "n": "\n", "b": "\b", "f": "\f"}


def ask(facts: Facts, change: Keep | None) -> Keymap:
    with fresh_copy(facts) as copy:
        variables = {"TERMCTL_SCRIPT": copy.script("start.fish")}
        if change:
            # fish stores its universal variables in this folder, and they must not get the mirror's paths.
            copy.mirror.copy_folder(f"{config_files.config_home()}/fish")
            copy.mirror.add_line(change)
            variables["XDG_CONFIG_HOME"] = str(copy.mirror.path_of(config_files.config_home()))
        copy.start(["fish", "-i", "-C", "source $TERMCTL_SCRIPT"], variables)
        copy.wait_for_shell()
        keymap, listing = copy.take_listing()
    said = fields_in(listing)
    keymap.files = [config_files.fish()]
    keymap.version = installed_version("fish")
    keymap.options["TERM"] = said["TERM"][0]
    in_use = said["in-use"][0] or "default"
    if in_use != "default":
        keymap.name, keymap.vi_mode = in_use, f"{in_use}, as with fish_vi_key_bindings"
    for match in filter(None, map(_BINDING.fullmatch, listing.splitlines())):
        mode, key, action = match[1] or "default", _key(match, facts, keymap), match[4]
        keymap.every_binding[mode, key] = action
        if mode == in_use and isinstance(key, bytes):
            keymap.by_bytes[key] = action
        elif mode == in_use:
            keymap.by_name[str(key)] = action
    words = {*filter(_NAME.fullmatch, [*keymap.by_bytes.values(), *keymap.by_name.values()])}
    unlisted = words - {*said["command"]}
    keymap.missing_actions = {word for word in unlisted if not shutil.which(word, path=said["PATH"][0])}
    return keymap


def _key(binding: re.Match[str], facts: Facts, keymap: Keymap) -> bytes | str:
    key = _ESCAPE.sub(_unescaped, binding[3])
    if binding[2]:
        return _by_terminfo(key, facts)
    return os.fsencode(key) if keymap.version < (4,) or key.startswith("\x1b") else key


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
