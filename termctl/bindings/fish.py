"""fish. Version 3 binds bytes. Version 4 turns a key protocol on, and binds names."""

from termctl.bindings import driver
from termctl.bindings.actions import NEWLINE, PLACEHOLDER_TEXT
from termctl.bindings.notation import escaped
from termctl.bindings.program import Key, Program, one_line
from termctl.keys import names
from termctl.keys.events import Event, KeyEvent
from termctl.keys.notation import undecoded_byte
from termctl.keys.number_pad import on_main_keyboard

_FUNCTIONS = {
    "previous-history": "up-or-search",
    "next-history": "down-or-search",
    "overwrite-mode": None,
    "menu-complete-backward": "complete-and-search",
    "reverse-search-history": "history-pager",
    "forward-search-history": "pager-toggle-search",
    "accept-line": "execute",
    "unix-line-discard": "backward-kill-line",
    "yank-last-arg": "history-token-search-backward",
    "non-incremental-reverse-search-history": "history-search-backward",
    "non-incremental-forward-search-history": "history-search-forward",
    "operate-and-get-next": "execute",
    "clear-screen": "'clear; commandline -f repaint'",
    "abort": "cancel",
    "revert-line": "undo",
    "quoted-insert": None,
    "set-mark": "begin-selection",
    "character-search": "forward-jump",
    "insert-comment": "__fish_toggle_comment_commandline",
    "possible-completions": "complete",
    NEWLINE: r"'commandline -i \n'",
}
_NAMED_KEYS = {
    **{key: key for key in "up down left right home end insert delete pageup pagedown".split()},
    **{key: key for key in "enter tab backspace escape space".split()},
    **{f"f{number}": f"f{number}" for number in range(1, 13)},
    ",": "comma",
    "-": "minus",
}


def key_names(event: Event) -> list[str]:
    """Return what fish 4 calls a key, unquoted."""
    event = on_main_keyboard(event)
    if not isinstance(event, KeyEvent) or {"hyper", "meta"} & set(event.modifiers):
        return []
    key = _NAMED_KEYS.get(event.key) or names.typed_text(event.key)
    if key is None:
        return []
    found = ["-".join([*event.modifiers, key])]
    if event.modifiers == ("alt", "shift") and names.has_case(key):  # as it comes with no protocol
        found.append(f"alt-{key.upper()}")
    return found


class Fish(Program):
    placeholder = f"'commandline -i {PLACEHOLDER_TEXT}'"

    def usual_action(self, action: str) -> str | None:
        return _FUNCTIONS.get(action, action)

    def own_action(self, text: str) -> str:
        text = one_line(text)
        if text.replace("-", "").replace("_", "").isalnum() and text[0] != "-":
            return text
        return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"

    def bindings(self, key: Key, action: str) -> list[str]:
        if self.version < (4,):
            return [self._by_bytes(raw, action) for raw in key.sequences]
        if key.is_widely_known and (found := key_names(key.event)):
            return [f"{self._bind} {_quoted(name)} {action}" for name in found]
        return [self.remark("fish 4 has no name for what this key sends; fish_key_reader shows what it sees")]

    def preparations(self, key: Key) -> list[str]:
        if self.version >= (4,) and key.needs_protocol:
            return [self.remark("fires in a terminal with the kitty keyboard protocol or modifyOtherKeys")]
        return driver.obstacles(key, ())

    def at_each_prompt(self, lines: list[str], name: str) -> list[str]:
        return [f"function {name} --on-event fish_prompt; {'; '.join(lines)}; end"]

    @property
    def _bind(self) -> str:
        return f"bind -M {_quoted(self.keymap)}" if self.keymap else "bind"

    def _by_bytes(self, raw: bytes, action: str) -> str:
        if raw == b"\0":
            return f"{self._bind} -k nul {action}"
        if b"\0" in raw:
            return self.remark("fish cannot bind a sequence that contains a NUL byte")
        keys = _quoted(raw.decode(self.encoding, "surrogateescape"))
        return f"{self._bind} -- {keys} {action}" if keys.startswith("-") else f"{self._bind} {keys} {action}"


def _quoted(text: str) -> str:
    return "".join(map(_character, text))


def _character(character: str) -> str:
    code = ord(character)
    if character in "[];":
        return "\\" + character
    if code < 0x80:
        return escaped(bytes([code]), " !\"#$%&'()*<>?\\^`{|}~", "\\x%02x")
    byte = undecoded_byte(character)
    return f"\\X{byte:02x}" if byte else f"\\U{code:08x}"
