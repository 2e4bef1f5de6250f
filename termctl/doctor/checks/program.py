"""The program that is to act on the key."""

import shlex

from termctl.bindings import fish, tmux
from termctl.bindings.actions import PLACEHOLDER_TEXT, USUAL_ACTIONS
from termctl.bindings.binder import PROGRAMS, Binder
from termctl.bindings.program import Key, Program
from termctl.bindings.vim import Vim
from termctl.doctor.checks.advice import shown
from termctl.doctor.environment import SHELLS
from termctl.doctor.finding import FAULT, NOTE, Finding, Keep, Step
from termctl.doctor.press import Press
from termctl.doctor.programs.keymap import Keymap
from termctl.doctor.programs.vim import canonical
from termctl.keys.events import KeyEvent

_ERASES_ONE = ("backward-delete-char", "vi-backward-delete-char")
_CURSOR_KEYS = "up down left right home end pageup pagedown".split()
_VIM_KNOWS = {
    *_CURSOR_KEYS,
    *"insert delete backspace enter tab escape space f1".split(),
    *(f"shift+{key}" for key in _CURSOR_KEYS),
    *(f"ctrl+{key}" for key in "left right home end pageup pagedown".split()),
    *(f"ctrl+{letter}" for letter in "abcdefghijklmnopqrtuvwxyz[]^"),
}


def follow(press: Press) -> Step | None:
    if press.event is None:
        return None
    if press.program is None:
        return Step("program", "not asked, since no shell that termctl knows ran it; name one with --in")
    if press.keymap is None:
        message = f"{press.program} is not installed, or its start-up files did not end in time"
        return Step("program", f"{press.program} could not be asked", (Finding("program", NOTE, message),))
    program = PROGRAMS[press.program](
        press.facts.locale.encoding.replace("ascii", "utf-8"), press.keymap.version
    )
    binder = Binder(program, press.facts.entry)
    key = binder.key(press.event)
    if key is None:
        return Step("program", "these bytes are no text in this locale")
    action = _bound_to(key, press.keymap, press.program, program)
    if action is None and isinstance(press.event, KeyEvent) and press.event.text:
        action = "type itself"
    if (
        action is None
        and isinstance(program, Vim)
        and press.event.name in _VIM_KNOWS
        and press.name != "ctrl+backspace"
    ):
        action = "its built-in command"
    if action is None:
        return _unbound(
            press, f"{press.program} has no binding for {shown(key.event.raw)}", binder, key, program
        )
    if press.name == "ctrl+backspace" and action in _ERASES_ONE:
        return _unbound(
            press, f"{press.program} erases one character for it, not a word", binder, key, program
        )
    if press.event.name == press.name or press.event.type == "unknown":
        return Step("program", f"{press.program} binds it to {action}")
    return Step("program", f"{press.program} binds {press.event.name} to {action}")


def _bound_to(key: Key, keymap: Keymap, name: str, program: Program) -> str | None:
    if isinstance(program, Vim):
        spellings = list(map(canonical, program.key_names(key)))
    elif name == "tmux":
        spellings = tmux.key_names(key.event, keymap.version)
    else:
        spellings = fish.key_names(key.event)
    by_name = (keymap.by_name[spelling] for spelling in spellings if spelling in keymap.by_name)
    return keymap.by_bytes.get(key.event.raw) or next(by_name, None)


def _unbound(press: Press, message: str, binder: Binder, key: Key, program: Program) -> Step:
    lines = [line for line in binder.bindings(key, press.name) if not line.startswith(program.comment)]
    if not lines:
        return Step(
            "program", "has no use for it", (Finding("unbound", FAULT, f"{message}, and cannot have one"),)
        )
    if press.name not in USUAL_ACTIONS or PLACEHOLDER_TEXT in lines[0]:
        message += f"; put your action in the place of {PLACEHOLDER_TEXT}"
    cure = None
    if press.program in SHELLS:
        cure = "; ".join(lines)
    elif press.program == "tmux" and press.facts.tmux:
        cure = f"printf '%s\\n' {shlex.join(lines)} | tmux source-file -"
    keep = Keep(program.startup_file, "\n".join(lines))
    return Step(
        "program", f"{press.program} does not act on it", (Finding("unbound", FAULT, message, cure, keep),)
    )
