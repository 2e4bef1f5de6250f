"""The line that binds a key in a shell, in tmux or in vim. Its last word is a harmless action to replace."""

from termctl.bindings import bash, fish, inputrc, tmux, vim, zsh
from termctl.keys.dialect import family_of
from termctl.keys.encoder import Encoder, other_keypad_form, xterm_form
from termctl.keys.events import Event, KeyEvent, chord_of
from termctl.terminfo.entry import Entry

_BY_NAME = {"tmux": tmux.by_name, "vim": vim.by_name}
_BY_BYTES = {
    "bash": bash.by_bytes,
    "inputrc": inputrc.by_bytes,
    "zsh": zsh.by_bytes,
    "fish": fish.by_bytes,
    "tmux": tmux.by_bytes,
    "vim": vim.by_bytes,
}


class Binder:
    def __init__(self, program: str, entry: Entry, encoding: str) -> None:
        self._encoding = encoding
        self._program = program
        self._family = family_of(entry)
        self._on, self._off = (Encoder(entry, encoding, keypad=keypad) for keypad in (True, False))

    def lines(self, event: Event) -> list[str]:
        if event.type == "unknown" and len(event.raw) <= 32:
            return [_BY_BYTES[self._program](event.raw, self._encoding)]
        if not isinstance(event, KeyEvent) or event.action != "press":
            return []
        if (
            self._program in _BY_NAME
            and self._is_widely_known(event)
            and (line := _BY_NAME[self._program](event))
        ):
            return [line]
        # The driver may have turned Enter's CR into LF; a line editor will not let it.
        raw = event.raw.replace(b"\n", b"\r") if event.key == "enter" else event.raw
        sequences = [raw, other_keypad_form(raw) or raw]
        if self._family in ("putty", "st"):
            forms = self._off.forms(*chord_of(event)) + self._on.forms(*chord_of(event))
            sequences = [form.event.raw for form in forms if form.when.startswith("keypad")] + [raw]
        lines = [_BY_BYTES[self._program](sequence, self._encoding) for sequence in dict.fromkeys(sequences)]
        if self._family == "putty" and other_keypad_form(raw) and len(lines) == 2:
            # Each form is another chord in the other keypad mode, so only one can be bound.
            comment = '"' if self._program == "vim" else "#"
            lines[1] = f"{comment} with the keypad on, instead: {lines[1]}"
        return lines

    def _is_widely_known(self, event: KeyEvent) -> bool:
        """Tell whether the bytes are a character, in the entry, in xterm's scheme or a protocol's."""
        chord = chord_of(event)
        raw = event.raw
        return (
            raw.removeprefix(b"\x1b")[:1] not in (b"[", b"O", b"\x1b")
            or len(raw) <= 2
            or raw in self._on.listed_sequences(chord)
            or not event.modifiers
            or raw in (xterm_form(*chord), b"\x1b[Z")
            or raw.endswith(b"u")
            or raw.startswith(b"\x1b[27;")
        )
