"""vim."""

from termctl.bindings.actions import EDITOR_ACTIONS, NEWLINE, PLACEHOLDER_TEXT
from termctl.bindings.notation import COMMON_NAMES, chord_notation
from termctl.bindings.program import Key, Program, one_line
from termctl.keys.events import KeyEvent
from termctl.keys.notation import undecoded_byte

_CHARACTERS = {"<": "lt", "|": "Bar", "\\": "Bslash"}
NAMES = (
    COMMON_NAMES
    | _CHARACTERS
    | {"insert": "Insert", "delete": "Del", "pageup": "PageUp", "pagedown": "PageDown"}
    | {"enter": "CR", "escape": "Esc", "backspace": "BS", "kp_enter": "kEnter"}
)
_NORMAL_MODE = {
    "previous-history": "k",
    "next-history": "j",
    "backward-char": "h",
    "forward-char": "l",
    "beginning-of-line": "0",
    "end-of-line": "$",
    "backward-word": "b",
    "forward-word": "w",
    "delete-char": "x",
}
_INSERT_MODE = {"backward-kill-word": "<C-w>", "kill-word": "<C-o>dw", NEWLINE: "<C-j>"}


def bracketed(name: str) -> str:
    return name if len(name) == 1 else f"<{name}>"


class Vim(Program):
    """An action here is a whole command, with `{}` in the key's place."""

    comment = '"'
    usual_actions = EDITOR_ACTIONS
    placeholder = f"nnoremap {{}} :echo '{PLACEHOLDER_TEXT}'<CR>"

    def usual_action(self, action: str) -> str | None:
        if action in _INSERT_MODE:
            return f"inoremap {{}} {_INSERT_MODE[action]}"
        return f"nnoremap {{}} {_NORMAL_MODE[action]}" if action in _NORMAL_MODE else None

    def own_action(self, text: str) -> str:
        return "nnoremap {} " + one_line(text).replace("|", "<Bar>")

    def bindings(self, key: Key, action: str) -> list[str]:
        return [action.replace("{}", name, 1) for name in self.key_names(key)]

    def preparations(self, key: Key) -> list[str]:
        if key.needs_protocol:
            return [self.remark("fires only if the terminal tells this key apart; see termctl doctor KEY")]
        return []

    def key_names(self, key: Key) -> list[str]:
        event = key.event
        if event.raw == b"\0":
            return ["<Nul>", "<C-Space>"]
        name = chord_notation(event, NAMES) if isinstance(event, KeyEvent) and key.is_widely_known else None
        by_bytes = [self.spelled(raw) for raw in key.sequences]
        if name is None:
            return by_bytes
        is_escape_and_key = len(event.raw) > 1 and event.raw[0] == 0x1B and event.raw[1] not in b"[O"
        # vim reads Escape and a key as two keys. If it turns modifyOtherKeys on, only the name matches.
        return [*by_bytes, bracketed(name)] if is_escape_and_key else [bracketed(name)]

    def spelled(self, raw: bytes) -> str:
        """Return the bytes themselves, as a mapping writes them."""

        def spell(character: str) -> str:
            if name := (_CHARACTERS | {"\x1b": "Esc", " ": "Space", "\0": "Nul"}).get(character):
                return f"<{name}>"
            if character.isprintable():
                return character
            return f"<Char-{undecoded_byte(character) or ord(character)}>"

        return "".join(map(spell, raw.decode(self.encoding, "surrogateescape")))
