"""Write the lines that bind a key in a program, with any setting or advice that the binding needs."""

from termctl.bindings.bash import Bash
from termctl.bindings.fish import Fish
from termctl.bindings.inputrc import Inputrc
from termctl.bindings.nvim import Nvim
from termctl.bindings.program import Key, Program
from termctl.bindings.tmux import Tmux
from termctl.bindings.vim import Vim
from termctl.bindings.zsh import Zsh
from termctl.keys.dialect import family_of
from termctl.keys.encoder import Encoder, other_keypad_form, xterm_form
from termctl.keys.events import Event, KeyEvent, chord_of, is_protocol_form, key_event
from termctl.keys.names import CTRL
from termctl.terminfo.entry import Entry

PROGRAMS: dict[str, type[Program]] = {
    "bash": Bash,
    "inputrc": Inputrc,
    "zsh": Zsh,
    "fish": Fish,
    "tmux": Tmux,
    "vim": Vim,
    "nvim": Nvim,
}
_LONGEST_UNKNOWN = 32
# Users press these keys without meaning to bind them, and everyone needs them. So their bindings are
# commented out, unless the user gave the key by name.
_NOT_UNLESS_NAMED = {
    b"\r": "this is Enter, and so are Shift+Enter and Ctrl+Enter here; see: termctl doctor shift+enter",
    b"\x03": "this is Ctrl-C, which also quits; to bind it, see: termctl keys ctrl+c",
}
_SHARED_BYTES = {b"\x08": "ctrl+h and ctrl+backspace", b"\t": "tab and ctrl+i", b"\x1b": "escape and ctrl+["}


class Binder:
    """Turns events into binding lines for one program.

    `action` is the value of --action. `keys_are_named` means that the user gave the keys by name, instead of
    pressing them or giving their bytes.
    """

    def __init__(
        self, program: Program, entry: Entry, action: str | None = None, *, keys_are_named: bool = False
    ) -> None:
        self._program = program
        self._action = None if action is None else program.own_action(action)
        self._keys_are_named = keys_are_named
        self._family = family_of(entry)
        self._keypad_on = Encoder(entry, program.encoding, keypad=True)
        self._keypad_off = Encoder(entry, program.encoding, keypad=False)

    def lines(self, event: Event) -> list[str]:
        program = self._program
        key = self.key(event)
        if key is None:
            return []
        bindings = self.bindings(key, event.name)
        raw = key.sequences[0]
        if raw in _NOT_UNLESS_NAMED and not self._keys_are_named:
            return [program.remark(line) for line in (_NOT_UNLESS_NAMED[raw], *bindings)]
        shared = [program.remark(f"{_SHARED_BYTES[raw]} send the same byte")] if raw in _SHARED_BYTES else []
        return [*shared, *program.preparations(key), *bindings]

    def bindings(self, key: Key, name: str) -> list[str]:
        """Return only the lines that bind. `name` is the key that the user meant to press."""
        program = self._program
        usual = program.usual_action(program.usual_actions[name]) if name in program.usual_actions else None
        lines = list(dict.fromkeys(program.bindings(key, self._action or usual or program.placeholder)))
        if self._family == "putty" and other_keypad_form(key.event.raw) and len(lines) == 2:
            # Each form is another chord in the other keypad mode, so only one can be bound.
            lines[1] = program.remark(f"with the keypad on, instead: {lines[1]}")
        return lines

    def key(self, event: Event) -> Key | None:
        """Return None for what cannot be bound, such as a paste or a release."""
        if event.type == "unknown" and len(event.raw) <= _LONGEST_UNKNOWN:
            return Key(event, [event.raw], is_widely_known=False, needs_protocol=False)
        if not isinstance(event, KeyEvent) or event.action != "press":
            return None
        if event.raw == b"\x08" and event.name == "ctrl+backspace":
            event = key_event(event.raw, "h", CTRL)
        is_protocol = is_protocol_form(event)
        return Key(event, self._sequences(event), is_protocol or self._is_widely_known(event), is_protocol)

    def _sequences(self, event: KeyEvent) -> list[bytes]:
        # The driver may have turned Enter's CR into LF; a line editor will not let it.
        raw = event.raw.replace(b"\n", b"\r") if event.key == "enter" else event.raw
        sequences = [raw, other_keypad_form(raw) or raw]
        if self._family in ("putty", "st"):
            forms = self._keypad_off.forms(*chord_of(event)) + self._keypad_on.forms(*chord_of(event))
            sequences = [form.event.raw for form in forms if form.when.startswith("keypad")] + [raw]
        return list(dict.fromkeys(sequences))

    def _is_widely_known(self, event: KeyEvent) -> bool:
        """Tell whether the bytes are a character, or in the entry, or in xterm's scheme."""
        chord = chord_of(event)
        raw = event.raw
        is_character = len(raw) <= 2 or raw.removeprefix(b"\x1b")[:1] not in (b"[", b"O", b"\x1b")
        return (
            is_character
            or not event.modifiers
            or raw in self._keypad_on.listed_sequences(chord)
            or raw in (xterm_form(*chord), b"\x1b[Z")
        )
