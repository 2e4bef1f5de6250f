"""vim."""

from termctl.bindings.notation import COMMON_NAMES, chord_notation
from termctl.keys.events import KeyEvent
from termctl.keys.notation import undecoded_byte

ACTION = "<Home>"
_VIM_CHARACTERS = {"<": "lt", "|": "Bar", "\\": "Bslash"}
_VIM_NAMES = (
    COMMON_NAMES
    | _VIM_CHARACTERS
    | {"insert": "Insert", "delete": "Del", "pageup": "PageUp", "pagedown": "PageDown"}
    | {"enter": "CR", "escape": "Esc", "backspace": "BS", "kp_enter": "kEnter"}
)


def by_bytes(raw: bytes, encoding: str) -> str:
    def spell(character: str) -> str:
        if name := (_VIM_CHARACTERS | {"\x1b": "Esc", " ": "Space", "\0": "Nul"}).get(character):
            return f"<{name}>"
        return (
            character if character.isprintable() else f"<Char-{undecoded_byte(character) or ord(character)}>"
        )

    return f"nnoremap {''.join(map(spell, raw.decode(encoding, 'surrogateescape')))} {ACTION}"


def by_name(event: KeyEvent) -> str | None:
    if event.raw[0] == 0x1B and event.raw[1:2] not in (b"[", b"O") and len(event.raw) > 1:
        return None  # vim takes an Escape before a key for two keys
    key = "Nul" if event.raw == b"\0" else chord_notation(event, _VIM_NAMES)
    return key and f"nnoremap {key if len(key) == 1 else f'<{key}>'} {ACTION}"
