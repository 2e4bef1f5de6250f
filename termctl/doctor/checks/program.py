"""The program that is to act on the key."""

import shlex
from dataclasses import replace

from termctl.bindings import fish, tmux
from termctl.bindings.actions import PLACEHOLDER_TEXT, USUAL_ACTIONS
from termctl.bindings.binder import Binder
from termctl.bindings.inputrc import KEEP_OWN_BINDINGS
from termctl.bindings.program import Key
from termctl.doctor.checks import vim
from termctl.doctor.checks.advice import PLACEHOLDER_HINT, SHARED_WITH_CTRL_H, on_trial, shown
from termctl.doctor.checks.terminfo import known_as
from termctl.doctor.environment import SHELLS
from termctl.doctor.finding import FAULT, NO_CURE, NOTE, Finding, Step, unknown
from termctl.doctor.press import NO_PROGRAM, Press, Response, Run
from termctl.doctor.programs.keymap import Keymap
from termctl.keys.events import Event, key_event, types_text
from termctl.keys.number_pad import on_main_keyboard

_BINDS_BYTES = ("bash", "readline", "zsh", "fish")
_ERASES_ONE = ("backward-delete-char", "vi-backward-delete-char")
_PLAIN_BYTES = {"ctrl+backspace": b"\x7f", "shift+enter": b"\r"}  # each must do more than that
_DOES_NOTHING = ("beep", "redisplay", "skip-csi-sequence", "''", '""')


def follow(press: Press) -> Step | None:
    event, name = press.event, press.program
    if event is None or name == NO_PROGRAM:
        return None
    if press.run:
        return _seen_running(press, event, press.run)
    watch = f"termctl doctor {shlex.quote(press.name)} -- {name or 'PROGRAM'}"
    if name is None:
        summary = "not asked, since no shell that termctl knows ran it"
        return unknown("program", summary, "name the program with --in, or watch it run", watch)
    if press.keymap is None:
        return unknown(
            "program", f"{name} {press.silence}", "run it yourself, and press the key there", watch
        )
    key = press.key_of(event)
    if key is None:
        return unknown(
            "program", "these bytes are no text in this locale", "check the locale", "termctl doctor"
        )
    if press.keymap.reading:
        return vim.follow(press, press.keymap, press.keymap.reading, key)
    return _Listed(press, name, press.keymap).follow(key)


def binding_to_go_with(press: Press, data: bytes) -> tuple[Finding, ...]:
    """Return the binding that a shell needs once the terminal sends `data`, if it has none that serves."""
    key = press.key_of(key_event(data, *press.chord))
    if press.run or press.keymap is None or press.program not in _BINDS_BYTES or key is None:
        return ()
    listed = _Listed(press, press.program, press.keymap)
    if listed.problem(key, press.keymap) is None:
        return ()
    finding = listed.binding(f"then {press.program} needs a binding for {shown(data)}", key)
    return (replace(finding, severity=NOTE),) if finding.keep else ()


def _seen_running(press: Press, event: Event, run: Run) -> Step:
    summary = f"{press.program} got the bytes, and {run.response.value}"
    if run.response is Response.CLEAR:
        return Step("program", summary)
    if event.raw.startswith((b"\x1b[", b"\x1bO")) and not known_as(press.facts.entry, event.raw):
        summary += "; if it goes by terminfo, it does not know them"
    return unknown(
        "program", summary, f"see whether {press.program} has a binding for it, or try where it must draw"
    )


class _Listed:
    """A shell or tmux, whose bindings are known."""

    def __init__(self, press: Press, name: str, keymap: Keymap) -> None:
        self._press = press
        self._name = name
        self._keymap = keymap
        self._notation = press.notation()

    def follow(self, key: Key) -> Step:
        press, name, event = self._press, self._name, key.event
        action = self._action(key, self._keymap)
        if press.is_borrowed:
            return self._borrowed(key, action)
        if problem := self.problem(key, self._keymap):
            shares_byte = press.name == "ctrl+backspace" and event.raw == b"\x08"
            effect = SHARED_WITH_CTRL_H if shares_byte else None
            vi_mode = f". Its keymap is {self._keymap.vi_mode}" if self._keymap.vi_mode else ""
            return self._lost(f"{name} {problem}{vi_mode}", key, effect)
        subject = "it" if event.name == press.name or event.type == "unknown" else event.name
        return Step("program", f"{name} binds {subject} to {action}")

    def problem(self, key: Key, keymap: Keymap) -> str | None:
        """Say why the key does nothing useful, if that is so."""
        action, raw = self._action(key, keymap), shown(key.event.raw)
        if action is None:
            return f"has no binding for {raw}"
        if action in keymap.missing_actions:
            return f"binds it to {action}, which does not exist"
        if action == "self-insert" and not types_text(key.event):
            return f"binds it to self-insert, so it types {raw}"
        if action in _DOES_NOTHING and self._press.name != "ctrl+l":
            return f"binds it to {action}, which does nothing with the line"
        if self._press.name == "ctrl+backspace" and action in _ERASES_ONE:
            return "erases one character for it, not a word"
        plain = _PLAIN_BYTES.get(self._press.name)
        if plain and action == keymap.by_bytes.get(plain):
            return f"binds it to {action}, just as it does the plain key"
        return None

    def _names(self, key: Key) -> list[str]:
        return (
            tmux.key_names(key.event, self._keymap.version)
            if self._name == "tmux"
            else fish.key_names(key.event)
        )

    def _action(self, key: Key, keymap: Keymap) -> str | None:
        raw = key.sequences[0]
        by_name = (keymap.by_name[name] for name in self._names(key) if name in keymap.by_name)
        action = keymap.by_bytes.get(key.event.raw) or keymap.by_bytes.get(raw) or next(by_name, None)
        if action == "do-lowercase-version":
            return keymap.by_bytes.get(raw.lower())
        if action:
            return action
        if len(raw) == 1 and any(longer.startswith(raw) for longer in keymap.by_bytes):
            return "begin a longer binding"
        return "type itself" if types_text(key.event) else None

    def binding(self, message: str, key: Key, side_effect: str | None = None) -> Finding:
        press, notation = self._press, self._notation
        # Of what may come before a binding, only readline's setting is not another layer's business.
        lines = [line for line in notation.preparations(key) if KEEP_OWN_BINDINGS in line]
        lines += Binder(notation, press.facts.entry).bindings(key, press.name)
        lines = [line for line in lines if not line.startswith(notation.comment)]
        if not lines:
            return Finding("unbound", FAULT, f"{message}, and cannot have one")
        if PLACEHOLDER_TEXT in lines[-1]:
            message += PLACEHOLDER_HINT
        cure = None
        if self._name in SHELLS:
            cure = "; ".join(lines)
        elif self._name == "tmux":
            side_effect = "programs inside tmux no longer get the key"
            cure = f"printf '%s\\n' {shlex.join(lines)} | tmux source-file -" if press.facts.tmux else None
        hook = notation.at_each_prompt(lines, f"bind_key_{key.event.raw.hex()}")
        options = [(file, "\n".join(form)) for form in (lines, hook) if form for file in self._keymap.files]

        def has_worked(after: Keymap) -> bool:
            has_changed = self._action(key, after) != self._action(key, self._keymap)
            return has_changed and self.problem(key, after) is None

        finding = Finding("unbound", FAULT, message, cure, side_effect=side_effect)
        return on_trial(finding, self._name, options, has_worked, [*key.sequences, *self._names(key)])

    def _lost(self, message: str, key: Key, side_effect: str | None = None) -> Step:
        return Step("program", f"{self._name} does not act on it", (self.binding(message, key, side_effect),))

    def _borrowed(self, key: Key, action: str | None) -> Step:
        """Only these very bytes may be bound, since their other form is the plain key's."""
        plain = on_main_keyboard(key.event).name
        usual = USUAL_ACTIONS.get(plain, "")
        is_plain = action is None or action.removeprefix("vi-") in (usual, self._notation.usual_action(usual))
        binds_bytes = self._name in _BINDS_BYTES and (self._name != "fish" or self._keymap.version < (4,))
        if binds_bytes and not is_plain:
            return Step("program", f"{self._name} binds {shown(key.event.raw)} to {action}")
        message = f"{self._name} takes it for {plain}" if action else f"{self._name} has no binding for it"
        if not binds_bytes:
            return Step("program", message, (Finding("unbound", FAULT, f"{message}; {NO_CURE}"),))
        effect = (
            f"{key.event.name} does the same wherever it sends these bytes, as it may in another terminal"
        )
        return self._lost(message, replace(key, sequences=[key.event.raw]), effect)
