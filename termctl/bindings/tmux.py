"""tmux."""

import shlex
import zlib

from termctl.bindings.actions import PLACEHOLDER_TEXT
from termctl.bindings.notation import COMMON_NAMES, chord_notation, escaped
from termctl.bindings.program import Key, Program, Version, one_line
from termctl.errors import UsageError
from termctl.keys import names
from termctl.keys.events import Event, KeyEvent

EXTENDED_KEYS_FEATURE = "set -as terminal-features ',*:extkeys'"
_NAMES = (
    COMMON_NAMES
    | {"insert": "IC", "delete": "DC", "pageup": "PPage", "pagedown": "NPage"}
    | {"enter": "Enter", "escape": "Escape", "backspace": "BSpace", "kp_enter": "KPEnter"}
    | {"kp_add": "KP+", "kp_subtract": "KP-", "kp_multiply": "KP*", "kp_divide": "KP/", "kp_decimal": "KP."}
    | {f"kp_{digit}": f"KP{digit}" for digit in range(10)}
)


def key_names(event: Event, version: Version) -> list[str]:
    """Return what tmux may call a key, unquoted. It depends on the form in which the key arrives."""
    if not isinstance(event, KeyEvent) or (name := chord_notation(event, _NAMES)) is None:
        return []
    if "shift" not in event.modifiers:
        return [name]
    held = "".join(prefix for word, prefix in (("ctrl", "C-"), ("alt", "M-")) if word in event.modifiers)
    if event.key == "tab" and version >= (3, 5):
        return [f"{held}BTab"]
    if event.name == "shift+tab":
        return ["BTab", name]
    if names.has_case(event.key):  # xterm reports the capital, and kitty's form the small letter
        return list(dict.fromkeys([f"{held}S-{event.key.upper()}", f"{held}S-{event.key}", name]))
    return [name]


def _quoted(word: str) -> str:
    if word.replace("-", "").replace("_", "").replace("@", "").isalnum():
        return word
    return "'" + word.replace("'", "'\\''") + "'"


class Tmux(Program):
    placeholder = f"display-message {PLACEHOLDER_TEXT}"

    def usual_action(self, action: str) -> str | None:
        return None

    def own_action(self, text: str) -> str:
        try:
            return " ".join(map(_quoted, shlex.split(one_line(text))))
        except ValueError:
            raise UsageError(
                "--action: a quote is not closed; give one tmux command, such as next-window"
            ) from None

    def bindings(self, key: Key, action: str) -> list[str]:
        if _has_foreign_modifier(key):
            return [self.remark("tmux cannot bind this key: it knows only Ctrl, Alt and Shift")]
        if key.is_widely_known and (found := key_names(key.event, self.version)):
            return [f"bind-key -n {'-- ' if name == '-' else ''}{_quoted(name)} {action}" for name in found]
        return [_user_key(raw, action) for raw in key.sequences]

    def preparations(self, key: Key) -> list[str]:
        if not key.needs_protocol or _has_foreign_modifier(key):
            return []
        return [
            self.remark("attach again after these; in kitty, see termctl doctor KEY too"),
            "set -s extended-keys on",
            EXTENDED_KEYS_FEATURE,
        ]


def _has_foreign_modifier(key: Key) -> bool:
    return isinstance(key.event, KeyEvent) and bool(set(key.event.modifiers) - {"ctrl", "alt", "shift"})


def _user_key(raw: bytes, action: str) -> str:
    slot = 100 + zlib.crc32(raw) % 800  # the same key gets the same slot, clear of hand-numbered ones
    keys = escaped(raw, '"#$\\~;', "\\%03o")
    return f'set -s user-keys[{slot}] "{keys}" ; bind-key -n User{slot} {action}'
