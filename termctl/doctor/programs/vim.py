"""The mappings of vim and Neovim."""

import re
import shutil

from termctl.doctor import config_files
from termctl.doctor.commands import output_of
from termctl.doctor.facts import Facts
from termctl.doctor.programs.fresh_copy import interview, script
from termctl.doctor.programs.keymap import Keymap, NoAnswer

_MAPPING = re.compile(r".{3}(\S+)\s+[*&]?@?\s*(.*)")  # the first three columns hold the modes


def canonical(name: str) -> str:
    """vim lists `<C-a>` as `<C-A>`, and `<M-C-Up>` for `<C-M-Up>`."""

    def chord(match: re.Match[str]) -> str:
        modifiers, key = sorted(match[1].upper().split("-")), match[2]
        is_case_kept = len(key) == 1 and "C" not in modifiers
        return f"<{'-'.join(modifiers)}{key if is_case_kept else key.lower()}>"

    return re.sub(r"<((?:[A-Za-z]-)*)([^>]+|>)>", chord, name)


def ask(command: str, facts: Facts) -> tuple[str, Keymap]:
    """Return whether that is vim or nvim, and its keys. Run as `vi`, it may have other ways."""
    if command == "vi" and shutil.which("vi") is None:
        command = "nvim" if shutil.which("nvim") and not shutil.which("vim") else "vim"
    version = output_of(command, "--version") or ""
    if shutil.which(command) and "VIM" not in version:
        raise NoAnswer("is neither vim nor nvim here")
    program = "nvim" if version.startswith("NVIM") else "vim"
    keymap, listing = interview([command, "-n", "-i", "NONE", "-S", script("list-keys.vim")], facts)
    lines = listing.splitlines()
    for match in filter(None, map(_MAPPING.fullmatch, lines)):
        keymap.by_name[canonical(match[1])] = match[2]
    keymap.lacks_escape_keys = "noesckeys" in lines
    in_use = next((line.partition(" ")[2] for line in lines if line.startswith("termctl-file ")), None)
    keymap.file = (
        config_files.nvim() if program == "nvim" else config_files.vim(in_use or "", in_use is not None)
    )
    return program, keymap
