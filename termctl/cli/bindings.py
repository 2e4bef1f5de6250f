"""The line that binds a key in a shell, in tmux or in vim. Its last word is a harmless action to replace."""

import zlib
from collections.abc import Callable

from termctl.cli import output
from termctl.keys import names
from termctl.keys.dialect import family_of
from termctl.keys.encoder import Encoder, other_keypad_form, xterm_form
from termctl.keys.events import Event, KeyEvent, chord_of
from termctl.keys.notation import undecoded_byte
from termctl.terminfo.entry import Entry

_EDITOR_ACTION = "beginning-of-line"
_TMUX_ACTION = "next-window"
_VIM_ACTION = "<Home>"

_COMMON_NAMES = {
    **{key: key.title() for key in "up down left right home end tab space".split()},
    **{f"f{number}": f"F{number}" for number in range(1, 13)},
}
_TMUX_NAMES = (
    _COMMON_NAMES
    | {"insert": "IC", "delete": "DC", "pageup": "PPage", "pagedown": "NPage"}
    | {"enter": "Enter", "escape": "Escape", "backspace": "BSpace", "kp_enter": "KPEnter"}
    | {"kp_add": "KP+", "kp_subtract": "KP-", "kp_multiply": "KP*", "kp_divide": "KP/", "kp_decimal": "KP."}
    | {f"kp_{digit}": f"KP{digit}" for digit in range(10)}
)
_VIM_CHARACTERS = {"<": "lt", "|": "Bar", "\\": "Bslash"}
_VIM_NAMES = (
    _COMMON_NAMES
    | _VIM_CHARACTERS
    | {"insert": "Insert", "delete": "Del", "pageup": "PageUp", "pagedown": "PageDown"}
    | {"enter": "CR", "escape": "Esc", "backspace": "BS", "kp_enter": "kEnter"}
)
_PREFIXES = {"ctrl": "C-", "alt": "M-", "shift": "S-"}


def _escaped(raw: bytes, unsafe: str, escape: str) -> str:
    """Write printable ASCII as it is, but for `unsafe`, and every other byte by the format `escape`."""
    return "".join(
        "\\e"
        if byte == 0x1B
        else chr(byte)
        if 0x20 <= byte < 0x7F and chr(byte) not in unsafe
        else escape % byte
        for byte in raw
    )


def _inputrc(raw: bytes) -> str:
    keys = _escaped(raw, "\"'\\", "\\%03o")
    return f'"{keys}": {_EDITOR_ACTION}'


def _bash(raw: bytes) -> str:
    return f"bind '{_inputrc(raw)}'"


def _zsh(raw: bytes) -> str:
    keys = _escaped(raw, "'\\^-", "\\x%02x")
    return f"bindkey '{keys}' {_EDITOR_ACTION}"


def _fish(raw: bytes) -> str:
    if raw == b"\0":
        return f"bind -k nul {_EDITOR_ACTION}"
    if b"\0" in raw:
        return "# fish cannot bind a sequence that holds a NUL byte"
    keys = "".join(map(_fish_character, raw.decode(output.ENCODING, "surrogateescape")))
    return f"bind {'-- ' if keys[0] == '-' else ''}{keys} {_EDITOR_ACTION}"


def _fish_character(character: str) -> str:
    code = ord(character)
    if character in "[];":
        return "\\" + character
    if code < 0x80:
        return _escaped(bytes([code]), " !\"#$%&'()*<>?\\^`{|}~", "\\x%02x")
    byte = undecoded_byte(character)
    return f"\\X{byte:02x}" if byte else f"\\U{code:08x}"


def _tmux_user_key(raw: bytes) -> str:
    slot = 100 + zlib.crc32(raw) % 800  # the same key gets the same slot, clear of hand-numbered ones
    keys = _escaped(raw, '"#$\\~;', "\\%03o")
    return f'set -s user-keys[{slot}] "{keys}" ; bind-key -n User{slot} {_TMUX_ACTION}'


def _vim_bytes(raw: bytes) -> str:
    def spell(character: str) -> str:
        if name := (_VIM_CHARACTERS | {"\x1b": "Esc", " ": "Space", "\0": "Nul"}).get(character):
            return f"<{name}>"
        return (
            character if character.isprintable() else f"<Char-{undecoded_byte(character) or ord(character)}>"
        )

    return f"nnoremap {''.join(map(spell, raw.decode(output.ENCODING, 'surrogateescape')))} {_VIM_ACTION}"


def _chord_notation(event: KeyEvent, known: dict[str, str]) -> str | None:
    """Return `C-M-Right`, if the program has a name for the key and will know it by these bytes."""
    key = known.get(event.key, event.key)
    if (
        (len(key) > 1 and event.key not in known)
        or not key.isprintable()
        or set(event.modifiers) - set(_PREFIXES)
    ):
        return None
    modifiers = list(event.modifiers)
    if names.has_case(key) and modifiers == ["alt", "shift"]:
        key, modifiers = key.upper(), ["alt"]
    return "".join(_PREFIXES[name] for name in modifiers) + key


def _tmux(event: KeyEvent) -> str | None:
    key = "BTab" if event.name == "shift+tab" else _chord_notation(event, _TMUX_NAMES)
    if key and not key.replace("-", "").isalnum():
        key = f'"{key}"' if "'" in key else f"'{key}'"
    return key and f"bind-key -n {'-- ' if key == repr('-') else ''}{key} {_TMUX_ACTION}"


def _vim(event: KeyEvent) -> str | None:
    if event.raw[0] == 0x1B and event.raw[1:2] not in (b"[", b"O") and len(event.raw) > 1:
        return None  # vim takes an Escape before a key for two keys
    key = "Nul" if event.raw == b"\0" else _chord_notation(event, _VIM_NAMES)
    return key and f"nnoremap {key if len(key) == 1 else f'<{key}>'} {_VIM_ACTION}"


_BY_NAME = {"tmux": _tmux, "vim": _vim}
_BY_BYTES: dict[str, Callable[[bytes], str]] = {
    "bash": _bash,
    "inputrc": _inputrc,
    "zsh": _zsh,
    "fish": _fish,
    "tmux": _tmux_user_key,
    "vim": _vim_bytes,
}


class Binder:
    def __init__(self, program: str, entry: Entry) -> None:
        self._program = program
        self._family = family_of(entry)
        self._on, self._off = (Encoder(entry, output.ENCODING, keypad=keypad) for keypad in (True, False))

    def lines(self, event: Event) -> list[str]:
        if event.type == "unknown" and len(event.raw) <= 32:
            return [_BY_BYTES[self._program](event.raw)]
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
        lines = [_BY_BYTES[self._program](sequence) for sequence in dict.fromkeys(sequences)]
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
