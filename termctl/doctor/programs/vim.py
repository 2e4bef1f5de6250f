"""The mappings of vim and Neovim."""

import re

from termctl.doctor.facts import Facts
from termctl.doctor.programs.keymap import Keymap
from termctl.doctor.programs.private_pty import interview
from termctl.doctor.programs.scripts import script

_MAPPING = re.compile(r".{3}(\S+)\s+[*&]?@?\s*(.*)")  # the first three columns hold the modes


def canonical(name: str) -> str:
    """vim lists `<C-a>` as `<C-A>`, and `<M-C-Up>` for `<C-M-Up>`."""

    def chord(match: re.Match[str]) -> str:
        modifiers, key = sorted(match[1].upper().split("-")), match[2]
        is_case_kept = len(key) == 1 and "C" not in modifiers
        return f"<{'-'.join(modifiers)}{key if is_case_kept else key.lower()}>"

    return re.sub(r"<((?:[A-Za-z]-)*)([^>]+|>)>", chord, name)


def ask(program: str, facts: Facts) -> Keymap | None:
    answer = interview([program, "-n", "-i", "NONE", "-S", script("list-keys.vim")], facts)
    if answer is None:
        return None
    keymap, listing = answer
    for match in filter(None, map(_MAPPING.fullmatch, listing.splitlines())):
        keymap.by_name[canonical(match[1])] = match[2]
    return keymap
