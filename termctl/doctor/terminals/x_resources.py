"""The X resources of xterm and urxvt: those that are in force, and the lines to add to them."""

import os
import re
from dataclasses import replace

from termctl.doctor.commands import output_of
from termctl.doctor.config_files import ConfigFile, first_of, read
from termctl.doctor.finding import Keep
from termctl.doctor.terminals import notation
from termctl.keys import names
from termctl.tty.reading.reader import is_remote

_RESOURCE = re.compile(r"^\s*([^\s!#:]+)\s*:[ \t]*(.*)$", re.MULTILINE)
_INCLUDE = re.compile(r'^\s*#\s*include\s+["<](.+)[">].*$', re.MULTILINE)
_DEEPEST_INCLUDE = 5
_TRANSLATIONS = re.compile(r"(u?xterm|\?)?([.*]+vt100[.*]+|[.*]*\*[.*]*)translations", re.IGNORECASE)
_KEYSYM = re.compile(r"(u?rxvt)?[.*]+keysym\.(.+)", re.IGNORECASE)
_URXVT_MODIFIERS = {"Control": "C", "Ctrl": "C", "Meta": "M", "Mod1": "M", "1": "M", "Shift": "S"}
_OTHER_KEYSYMS = {"Prior": "Page_Up", "Next": "Page_Down"}


def find_file(version: tuple[int, ...]) -> ConfigFile:
    own = os.environ.get("XENVIRONMENT")
    file = read(own) if own else first_of("~/.Xresources", "~/.Xdefaults", otherwise="~/.Xresources")
    # The server has what was last merged, from whichever files. The file may have been edited since.
    merged = None if is_remote() else output_of("xrdb", "-query")
    resources = f"{merged or ''}\n{_with_includes(file, _DEEPEST_INCLUDE)}"
    return replace(file, in_force=resources.replace("\\\n", ""))


def _with_includes(file: ConfigFile, depth: int) -> str:
    def included(line: re.Match[str]) -> str:
        return (
            _with_includes(read(os.path.join(os.path.dirname(file.path), line[1])), depth - 1)
            if depth
            else ""
        )

    return _INCLUDE.sub(included, file.text or "")


def _precedence(name: str) -> tuple[bool, bool, bool, int]:
    """Of several that match, X takes the one that names more, from the left, and more exactly."""
    return (
        not name.startswith(("*", ".", "?")),
        name.startswith("xterm"),
        "vt100" in name.lower(),
        name.count("."),
    )


def xterm(file: ConfigFile, modifiers: list[str], key: str, data: bytes) -> Keep:
    """Only one resource of this kind counts. So the new line takes over its name and its entries."""
    exactly = [name if name in modifiers else f"~{name}" for name in ("Ctrl", "Meta", "Shift")]
    exactly += ["Super"] if "Super" in modifiers else []
    if data.startswith(b"\x1b["):
        strings = f'string(0x1b) string("{data[1:].decode()}")'
    else:
        strings = " ".join(f"string(0x{byte:02x})" for byte in data)
    entries = [f"{' '.join(exactly)} <Key>{key}: {strings}"]
    found = [
        (name, value) for name, value in _RESOURCE.findall(file.in_force) if _TRANSLATIONS.fullmatch(name)
    ]
    name = max((name for name, _ in found), key=_precedence, default="XTerm*VT100.translations")
    directive = "#override"
    for value in (value for other, value in found if other == name):
        directive, rest = re.findall(r"^(#\w+)?(.*)", value)[0]
        entries += map(str.strip, re.split(r"(?<!\\)\\n", rest))
    return file.append(f"{name}: {directive} " + "\\n\\\n    ".join(filter(None, dict.fromkeys(entries))))


def urxvt(file: ConfigFile, modifiers: list[str], key: str, data: bytes) -> Keep:
    if "S" in modifiers and len(key) == 1:
        key = key.upper()
    octal = notation.with_escapes(data, r"\{:03o}")
    return file.append(f"URxvt.keysym.{'-'.join([*modifiers, key])}: {octal}")


def urxvt_keysym(file: ConfigFile, chord: names.Chord) -> str | None:
    """Return the resource that gives the chord another meaning in urxvt, if there is one."""
    spelling = notation.URXVT.spell(chord)
    if spelling is None:
        return None
    for name, value in reversed(_RESOURCE.findall(file.in_force)):
        if match := _KEYSYM.fullmatch(name):
            *words, key = match[2].split("-")
            modifiers = {_URXVT_MODIFIERS.get(word, word) for word in words} | (
                {"S"} if len(key) == 1 and key.isupper() else set()
            )
            if (modifiers, _OTHER_KEYSYMS.get(key, key).lower()) == ({*spelling[0]}, spelling[1].lower()):
                return f"{name}: {value}"
    return None
