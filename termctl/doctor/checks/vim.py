"""vim and Neovim, which have read the key's real bytes and said what they make of them."""

from collections.abc import Callable, Iterable

from termctl.bindings.actions import PLACEHOLDER_TEXT
from termctl.bindings.binder import Binder
from termctl.bindings.program import Key
from termctl.bindings.vim import Vim
from termctl.doctor.checks.advice import PLACEHOLDER_HINT, SHARED_WITH_CTRL_H, on_trial, shown
from termctl.doctor.finding import FAULT, NO_CURE, Finding, Step
from termctl.doctor.press import Press
from termctl.doctor.programs.keymap import Keymap, Reading
from termctl.doctor.programs.vim import canonical
from termctl.keys.events import types_text
from termctl.keys.number_pad import on_main_keyboard

_MODES = {"n": "normal", "i": "insert", "x": "visual", "c": "command-line"}
# vim takes each of these for the key whose byte it shares, unless it has a mapping of its own.
_SAME_BYTE = {"ctrl+i": ("<C-i>", "<Tab>"), "ctrl+m": ("<C-m>", "<CR>"), "ctrl+[": ("<C-[>", "<Esc>")}
_CURSOR_KEYS = "up down left right home end pageup pagedown".split()
_BUILT_IN = {
    *_CURSOR_KEYS,
    *"insert delete backspace enter tab escape space f1".split(),
    *(f"shift+{key}" for key in (*_CURSOR_KEYS, "enter", "backspace")),
    *(f"ctrl+{key}" for key in "left right home end pageup pagedown".split()),
    *(f"ctrl+{letter}" for letter in "abcdefghijklmnopqrtuvwxyz[]^"),
}


def _in_modes(letters: Iterable[str]) -> str:
    return f"in {' and '.join(name for letter, name in _MODES.items() if letter in letters)} mode"


def _is_off(action: str) -> bool:
    return action.lower() in ("", "<nop>")


def _working_modes(keymap: Keymap) -> set[str]:
    fires = keymap.reading.fires if keymap.reading else {}
    return {mode for mode, (_, action) in fires.items() if not _is_off(action)}


def follow(press: Press, keymap: Keymap, reading: Reading, key: Key) -> Step:
    return _Mapped(press, keymap, reading, key).follow()


class _Mapped:
    def __init__(self, press: Press, keymap: Keymap, reading: Reading, key: Key) -> None:
        self._press = press
        self._keymap = keymap
        self._reading = reading
        self._key = key
        self._name = press.program
        self._spelled = Vim(press.notation().encoding).spelled(key.event.raw)
        self._usual_lines = Binder(press.notation(), press.facts.entry).bindings(key, press.name)

    def follow(self) -> Step:
        press, reading, event = self._press, self._reading, self._key.event
        if press.is_borrowed:
            message = f"{self._name} takes it for {on_main_keyboard(event).name}"
            return Step("program", message, (Finding("unbound", FAULT, f"{message}; {NO_CURE}"),))
        if step := self._escape_keys_off() or self._not_decoded() or self._same_byte() or self._turned_off():
            return step
        is_built_in = event.name in _BUILT_IN and reading.key_count == 1 and press.name != "ctrl+backspace"
        has_own_meaning = is_built_in or types_text(event)
        is_for_typing = self._usual_lines[0].startswith("inoremap")
        if not has_own_meaning and (not reading.fires or (is_for_typing and "i" not in reading.fires)):
            return self._mapped_by_another_name() or self._unmapped("i" if is_for_typing else "n")
        mappings = [f"{_in_modes(mode)} to {action}" for mode, (_, action) in reading.fires.items()]
        if not mappings:
            return Step("program", f"{self._name} gives it its built-in meaning")
        unmapped = [mode for mode in "ni" if mode not in reading.fires]
        rest = "it has its built-in meaning" if has_own_meaning else "it has no mapping"
        others = f"; {_in_modes(unmapped)} {rest}" if unmapped else ""
        return Step("program", f"{self._name} maps it {', and '.join(mappings)}{others}")

    def _lost(
        self, finding: Finding, forms: list[list[str]], has_worked: Callable[[Keymap], bool], *own: str
    ) -> Step:
        options = [(file, "\n".join(lines)) for lines in forms for file in self._keymap.files]
        keys_that_may_change = [*own, *(name for name, _ in self._reading.fires.values())]
        finding = on_trial(
            finding, self._press.command or "vim", options, has_worked, keys_that_may_change, self._key
        )
        return Step("program", f"{self._name} does not act on it", (finding,))

    def _escape_keys_off(self) -> Step | None:
        raw = self._key.event.raw
        if not (self._keymap.lacks_escape_keys and len(raw) > 1 and raw.startswith(b"\x1b")):
            return None
        message = "in insert mode it is Escape and letters, as esckeys is off (compatible mode)"
        effect = "a lone Escape in insert mode takes a moment longer"
        finding = Finding("vim-esckeys", FAULT, message, side_effect=effect)
        return self._lost(finding, [["set esckeys"]], lambda after: not after.lacks_escape_keys)

    def _dead_mappings(self) -> dict[str, str]:
        """Return, by mode, a name of the key whose mapping does not fire."""
        return {mode: name for mode, name in self._reading.by_name.items() if mode not in self._reading.fires}

    def _mapped_by_another_name(self) -> Step | None:
        """The bytes are one key to vim, such as <Nul>, and the mapping is for another, such as <C-Space>."""
        dead = self._dead_mappings()
        if not dead:
            return None
        name, raw = next(iter(dead.values())), shown(self._key.event.raw)
        message = f"{self._name} has a mapping for {name} {_in_modes(dead)}, but takes {raw} for another key"
        return self._revive(dead, Finding("unbound", FAULT, message))

    def _revive(self, dead: dict[str, str], finding: Finding, *better_forms: list[str]) -> Step:
        """The last resort is to map the key's bytes to the name that has the mapping."""
        as_mappings = [f"{mode}map {self._spelled} {name}" for mode, name in dead.items()]
        forms = [*better_forms, as_mappings]
        return self._lost(finding, forms, lambda after: _working_modes(after) >= {*dead})

    def _not_decoded(self) -> Step | None:
        """The key has a mapping by its name, but vim does not know that these bytes are that key."""
        reading, raw = self._reading, self._key.event.raw
        dead = self._dead_mappings()
        if not dead or reading.key_count == 1:
            return None
        name = next(iter(dead.values()))
        message = (
            f"{self._name} has a mapping for {name} {_in_modes(dead)}, "
            f"but takes {shown(raw)} for Escape and other keys"
        )
        escaped = "".join(f"\\{one}" if one in '\\"' else one for one in raw[1:].decode("latin-1"))
        timing = ["set ttimeout ttimeoutlen=50"] if self._keymap.waits_long_after_escape else []
        as_key_code = [f'execute "set {name}=\\e{escaped}"', *timing]
        effect = f"Escape followed at once by {shown(raw[1:])} counts as this key too"
        finding = Finding("unbound", FAULT, message, side_effect=effect)
        return self._revive(dead, finding, as_key_code)

    def _same_byte(self) -> Step | None:
        if self._key.event.name not in _SAME_BYTE:
            return None
        own, other = _SAME_BYTE[self._key.event.name]
        mapped = {key for modes, key in self._keymap.every_binding if not modes or "n" in modes}
        if canonical(own) in mapped or canonical(other) not in mapped:
            return None
        message = (
            f"in normal mode, {self._name} gives it the mapping of {other}, since it has none of its own"
        )
        return self._lost(
            Finding("unbound", FAULT, message),
            [[f"nnoremap {own} {own}"]],
            lambda after: ("n", canonical(own)) in after.every_binding,
        )

    def _turned_off(self) -> Step | None:
        off = {mode: name for mode, (name, action) in self._reading.fires.items() if _is_off(action)}
        if not {"n", "i"} & {*off}:
            return None
        message = f"{self._name} maps it to <Nop> {_in_modes(off)}, perhaps by your choice"

        def has_worked(after: Keymap) -> bool:
            return after.reading is not None and not {*off} & {*after.reading.fires}

        lines = [f"{mode}unmap {name}" for mode, name in off.items()]
        return self._lost(Finding("unbound", FAULT, message), [lines], has_worked)

    def _unmapped(self, mode: str) -> Step:
        event, lines = self._key.event, self._usual_lines
        message = f"{self._name} has no mapping for {shown(event.raw)} {_in_modes(mode)}"
        if lines[0].startswith('"'):
            finding = Finding("unbound", FAULT, f"{message}, and cannot have one")
            return Step("program", f"{self._name} does not act on it", (finding,))
        if PLACEHOLDER_TEXT in lines[0]:
            message += PLACEHOLDER_HINT
        effect = None
        if self._press.name == "ctrl+backspace" and event.raw == b"\x08":
            effect = SHARED_WITH_CTRL_H
        by_name = [line.split()[1] for line in lines]
        # If vim does not know the bytes, a mapping of the name never fires.
        by_bytes = [lines[0].replace(by_name[0], self._spelled, 1)]
        forms = [lines] if self._name == "nvim" or by_bytes == lines[:1] else [lines, by_bytes]
        finding = Finding("unbound", FAULT, message, side_effect=effect)
        return self._lost(
            finding, forms, lambda after: mode in _working_modes(after), *map(canonical, by_name)
        )
