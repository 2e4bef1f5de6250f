"""The program that is to act on the key."""

import shlex
from dataclasses import replace

from termctl.bindings import fish, tmux
from termctl.bindings.actions import PLACEHOLDER_TEXT, USUAL_ACTIONS
from termctl.bindings.binder import PROGRAMS, Binder
from termctl.bindings.program import Key, Program
from termctl.bindings.vim import Vim
from termctl.doctor.checks.advice import lasting, shown
from termctl.doctor.checks.terminfo import known_as
from termctl.doctor.environment import SHELLS
from termctl.doctor.finding import FAULT, NO_CURE, NOTE, Finding, Step, unknown
from termctl.doctor.press import NO_PROGRAM, Press, Response, Run
from termctl.doctor.programs.keymap import Keymap
from termctl.doctor.programs.vim import canonical
from termctl.keys.events import Event, KeyEvent, key_event
from termctl.keys.twins import plain_twin

_BINDS_BYTES = ("bash", "readline", "zsh", "fish")
# vim takes each of these for the key whose byte it shares, unless it has a mapping of its own.
_VIM_TWINS = {"ctrl+i": ("<C-i>", "<Tab>"), "ctrl+m": ("<C-m>", "<CR>"), "ctrl+[": ("<C-[>", "<Esc>")}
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
    return _Listed(press, name, press.keymap).follow(event)


def binding_to_go_with(press: Press, data: bytes) -> tuple[Finding, ...]:
    """Return the binding that a shell needs once the terminal sends `data`, if it has none."""
    if (
        press.run
        or press.keymap is None
        or press.program not in _BINDS_BYTES
        or data in press.keymap.by_bytes
    ):
        return ()
    listed = _Listed(press, press.program, press.keymap)
    key = listed.binder.key(key_event(data, *press.chord))
    finding = key and listed.binding(f"then {press.program} needs a binding for {shown(data)}", key)
    return (replace(finding, severity=NOTE),) if finding and finding.keep else ()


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
    """A program whose bindings are known."""

    def __init__(self, press: Press, name: str, keymap: Keymap) -> None:
        self._press = press
        self._name = name
        self._keymap = keymap
        encoding = press.facts.locale.encoding.replace("ascii", "utf-8")
        self._program: Program = PROGRAMS["inputrc" if name == "readline" else name](encoding, keymap.version)
        self.binder = Binder(self._program, press.facts.entry)

    def follow(self, event: Event) -> Step:
        press, name = self._press, self._name
        key = self.binder.key(event)
        if key is None:
            return unknown(
                "program", "these bytes are no text in this locale", "check the locale", "termctl doctor"
            )
        if isinstance(self._program, Vim) and (step := self._lost_in_vim(key)):
            return step
        action = self._action(key)
        if press.is_borrowed:
            return self._borrowed(key, action)
        if action is None:
            return self._lost(f"{name} has no binding for {shown(event.raw)}{self._vi_mode()}", key)
        if action == "self-insert" and not _types_text(event):
            return self._lost(
                f"{name} binds it to self-insert, so it types {shown(event.raw)}{self._vi_mode()}", key
            )
        if press.name == "ctrl+backspace" and action in _ERASES_ONE:
            effect = "Ctrl+H, which sends the same byte, erases a word too" if event.raw == b"\x08" else None
            return self._lost(f"{name} erases one character for it, not a word", key, effect)
        subject = "it" if event.name == press.name or event.type == "unknown" else event.name
        return Step("program", f"{name} binds {subject} to {action}")

    def binding(self, message: str, key: Key, side_effect: str | None = None) -> Finding:
        press, program = self._press, self._program
        lines = [
            line for line in self.binder.bindings(key, press.name) if not line.startswith(program.comment)
        ]
        if not lines or self._keymap.file is None:
            return Finding("unbound", FAULT, f"{message}, and cannot have one")
        if press.name not in USUAL_ACTIONS or PLACEHOLDER_TEXT in lines[0]:
            message += f"; put your action in the place of {PLACEHOLDER_TEXT}"
        cure = None
        if self._name in SHELLS:
            cure = "; ".join(lines)
        elif self._name == "tmux":
            side_effect = "programs inside tmux no longer get the key"
            cure = f"printf '%s\\n' {shlex.join(lines)} | tmux source-file -" if press.facts.tmux else None
        finding = Finding("unbound", FAULT, message, cure, side_effect=side_effect)
        return lasting(finding, self._keymap.file, "\n".join(lines))

    def _lost(self, message: str, key: Key, side_effect: str | None = None) -> Step:
        return Step("program", f"{self._name} does not act on it", (self.binding(message, key, side_effect),))

    def _vi_mode(self) -> str:
        return f". Its keymap is {self._keymap.vi_mode}" if self._keymap.vi_mode else ""

    def _action(self, key: Key) -> str | None:
        program, keymap, event = self._program, self._keymap, key.event
        if isinstance(program, Vim):
            spellings = list(map(canonical, program.key_names(key)))
        elif self._name == "tmux":
            spellings = tmux.key_names(event, keymap.version)
        else:
            spellings = fish.key_names(event)
        by_name = (keymap.by_name[spelling] for spelling in spellings if spelling in keymap.by_name)
        if action := keymap.by_bytes.get(event.raw) or next(by_name, None):
            return action
        if _types_text(event):
            return "type itself"
        is_built_in = (
            isinstance(program, Vim) and event.name in _VIM_KNOWS and self._press.name != "ctrl+backspace"
        )
        return "its built-in command" if is_built_in else None

    def _borrowed(self, key: Key, action: str | None) -> Step:
        """Only these very bytes may be bound, since their other form is the plain key's."""
        plain = plain_twin(key.event).name
        usual = USUAL_ACTIONS.get(plain, "")
        is_plain = action is None or action.removeprefix("vi-") in (usual, self._program.usual_action(usual))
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

    def _lost_in_vim(self, key: Key) -> Step | None:
        keymap, event = self._keymap, key.event
        if keymap.lacks_escape_keys and len(event.raw) > 1 and event.raw.startswith(b"\x1b"):
            message = "in insert mode it is Escape and letters, as esckeys is off (compatible mode)"
            effect = "a lone Escape in insert mode takes a moment longer"
            finding, line = Finding("vim-esckeys", FAULT, message, side_effect=effect), "set esckeys"
        elif event.name in _VIM_TWINS:
            own, twin = _VIM_TWINS[event.name]
            if canonical(own) in keymap.by_name or canonical(twin) not in keymap.by_name:
                return None
            message = f"{self._name} gives it the mapping of {twin}, since it has none of its own"
            finding, line = Finding("unbound", FAULT, message), f"nnoremap {own} {own}"
        else:
            return None
        return Step(
            "program",
            f"{self._name} takes it for another key",
            (lasting(finding, keymap.file, line) if keymap.file else finding,),
        )


def _types_text(event: Event) -> bool:
    return isinstance(event, KeyEvent) and bool(event.text)
