"""What makes a chord send given bytes, or Alt an Escape, in the form that the file at hand takes."""

import os
import re
import shlex

from termctl.doctor.config_files import ConfigFile, read
from termctl.doctor.finding import Edit, Keep
from termctl.doctor.terminals.files import SYSTEM_FOOT_INI, SYSTEM_KEYTAB
from termctl.doctor.terminals.notation import hex_escapes, json_escapes

Change = Keep | Edit | None

# foot refuses a chord that one of its own actions has. These are the newest version's.
_FOOT_ACTIONS = {
    "Shift+Page_Up": "scrollback-up-page",
    "Shift+Page_Down": "scrollback-down-page",
    "Shift+Insert": "primary-paste",
    "Control+0": "font-reset",
    "Control+Shift+c": "clipboard-copy",
    "Control+Shift+v": "clipboard-paste",
    "Control+Shift+r": "search-start",
    "Control+Shift+n": "spawn-terminal",
    "Control+Shift+o": "show-urls-launch",
    "Control+Shift+u": "unicode-input",
    "Control+Shift+z": "prompt-prev",
    "Control+Shift+x": "prompt-next",
}


def _line_matching(file: ConfigFile, pattern: str) -> str | None:
    return next((line for line in reversed(file.lines) if re.match(pattern, line)), None)


def kitty(file: ConfigFile, modifiers: list[str], key: str, data: bytes) -> Change:
    return file.append(f"map {'+'.join([*modifiers, key])} send_text all {hex_escapes(data)}")


def ghostty(file: ConfigFile, modifiers: list[str], key: str, data: bytes) -> Change:
    return file.append(f"keybind = {'+'.join([*modifiers, key])}=text:{hex_escapes(data)}")


def _foot_actions() -> dict[str, str]:
    """They differ between versions, and the system's file lists the installed one's in comments."""
    section = (read(SYSTEM_FOOT_INI).text or "").partition("[key-bindings]")[2].partition("\n[")[0]
    listed = re.findall(r"^#? ?([\w-]+)=([\w+ ]+)$", section, re.MULTILINE)
    return {chord: action for action, chords in listed for chord in chords.split()} or _FOOT_ACTIONS


def foot(file: ConfigFile, modifiers: list[str], key: str, data: bytes) -> Change:
    chord = "+".join([*modifiers, key])
    if any(chord in re.split(r"[\s=]", line) for line in file.lines if not line.startswith("#")):
        return None
    action = _foot_actions().get(chord)
    freeing = f"[key-bindings]\n{action}=none\n" if action else ""
    return file.append(f"{freeing}[text-bindings]\n{hex_escapes(data)} = {chord}")


def alacritty(file: ConfigFile, modifiers: list[str], key: str, data: bytes) -> Change:
    fields = {"key": key, "mods": "|".join(modifiers), "chars": json_escapes(data)}
    fields = {name: value for name, value in fields.items() if value}
    if file.path.endswith(".yml"):
        item = ", ".join(f'{name}: "{value}"' for name, value in fields.items())
        return _in_yaml(file, "key_bindings", f"- {{ {item} }}")
    pairs = [f'{name} = "{value}"' for name, value in fields.items()]
    if line := _line_matching(file, r"\s*(keyboard\s*=\s*\{.*|keyboard\.)?\bbindings\s*=\s*\["):
        opening, _, rest = re.split(r"(?<=bindings)(\s*=\s*\[)", line, maxsplit=1)
        return Edit(file.path, f"{opening} = [ {{ {', '.join(pairs)} }},{rest}", "instead of", line)
    if _line_matching(file, r"\s*keyboard\s*="):
        return None
    return file.append("\n".join(["[[keyboard.bindings]]", *pairs]))


def alacritty_alt(file: ConfigFile) -> Change:
    if file.path.endswith(".yml"):
        return _in_yaml(file, "window", "option_as_alt: Both")
    line = 'option_as_alt = "Both"'
    if old := _line_matching(file, r"\s*(window\.)?option_as_alt\s*="):
        return Edit(file.path, old.partition("option_as_alt")[0] + line, "instead of", old)
    if header := _line_matching(file, r"\s*\[window\]"):
        return Edit(file.path, line, "after", header)
    if dotted := _line_matching(file, r"\s*window\."):
        return Edit(file.path, f"window.{line}", "before", dotted)
    return None if _line_matching(file, r"\s*window\s*=") else file.append(f"[window]\n{line}")


def _in_yaml(file: ConfigFile, section: str, line: str) -> Change:
    """A second section of the same name would make the whole file invalid."""
    header = _line_matching(file, rf"{section}\s*:")
    if header is None:
        return file.append(f"{section}:\n  {line}")
    if header.partition(":")[2].partition("#")[0].strip():  # its content is on the same line
        return None
    below = file.lines[file.lines.index(header) + 1 :]
    first = next((one for one in below if one.strip() and not one.lstrip().startswith("#")), "")
    indent = first[: len(first) - len(first.lstrip())] or ("" if first.startswith("-") else "  ")
    return Edit(file.path, indent + line, "after", header)


def wezterm(file: ConfigFile, modifiers: list[str], key: str, data: bytes) -> Change:
    action = f"require('wezterm').action.SendString '{hex_escapes(data)}'"
    entry = f"{{ key = '{key}', mods = '{'|'.join(modifiers) or 'NONE'}', action = {action} }}"
    return _in_lua(file, ["CONFIG.keys = CONFIG.keys or {}", f"table.insert(CONFIG.keys, {entry})"])


def wezterm_alt(file: ConfigFile) -> Change:
    return _in_lua(
        file, [f"CONFIG.send_composed_key_when_{side}_alt_is_pressed = false" for side in ("left", "right")]
    )


def _in_lua(file: ConfigFile, lines: list[str]) -> Change:
    """Nothing may follow the file's `return`."""
    if file.text is None:
        return file.append(
            "\n".join(["local CONFIG = {}", *lines, "return CONFIG"]).replace("CONFIG", "config")
        )
    ending = _line_matching(file, r"return\b")
    name = re.fullmatch(r"return\s+(\w+)\s*;?\s*", ending or "")
    return Edit(file.path, "\n".join(lines).replace("CONFIG", name[1]), "before", ending) if name else None


def konsole(file: ConfigFile, modifiers: list[str], key: str, data: bytes) -> Change:
    exactly = "".join(("+" if name in modifiers else "-") + name for name in ("Ctrl", "Alt", "Shift"))
    line = f'key {key}{exactly} : "{keytab_escapes(data)}"'
    if file.text is not None:
        return file.append(line)
    if not file.path.endswith("/default.keytab") or not os.path.isfile(SYSTEM_KEYTAB):
        return None
    # A table of the user's own takes the place of the system's, so it must begin as a copy.
    where = os.path.dirname(file.path)
    folder = "~/" + shlex.quote(where[2:]) if where.startswith("~/") else shlex.quote(where)
    return Edit(file.path, line, "at the end", first=f"mkdir -p {folder} && cp {SYSTEM_KEYTAB} {folder}/")


def keytab_escapes(data: bytes) -> str:
    return hex_escapes(data).replace(r"\x1b", r"\E")


def vs_code(file: ConfigFile, modifiers: list[str], key: str, data: bytes) -> Change:
    line = (
        f'{{"key": "{"+".join([*modifiers, key])}", "command": "workbench.action.terminal.sendSequence", '
        f'"args": {{"text": "{json_escapes(data)}"}}, "when": "terminalFocus"}},'
    )
    return Edit("keybindings.json", line, "just inside the [ that opens the list")


def windows_terminal(file: ConfigFile, modifiers: list[str], key: str, data: bytes) -> Change:
    command = f'{{"action": "sendInput", "input": "{json_escapes(data)}"}}'
    line = f'{{"command": {command}, "keys": "{"+".join([*modifiers, key])}"}},'
    return Edit("settings.json", line, 'just inside the [ that opens "actions"')
