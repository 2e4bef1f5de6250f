"""tmux."""

import zlib

from termctl.bindings.notation import COMMON_NAMES, chord_notation, escaped
from termctl.keys.events import KeyEvent

ACTION = "next-window"
_TMUX_NAMES = (
    COMMON_NAMES
    | {"insert": "IC", "delete": "DC", "pageup": "PPage", "pagedown": "NPage"}
    | {"enter": "Enter", "escape": "Escape", "backspace": "BSpace", "kp_enter": "KPEnter"}
    | {"kp_add": "KP+", "kp_subtract": "KP-", "kp_multiply": "KP*", "kp_divide": "KP/", "kp_decimal": "KP."}
    | {f"kp_{digit}": f"KP{digit}" for digit in range(10)}
)


def by_bytes(raw: bytes, encoding: str) -> str:
    slot = 100 + zlib.crc32(raw) % 800  # the same key gets the same slot, clear of hand-numbered ones
    keys = escaped(raw, '"#$\\~;', "\\%03o")
    return f'set -s user-keys[{slot}] "{keys}" ; bind-key -n User{slot} {ACTION}'


def by_name(event: KeyEvent) -> str | None:
    key = "BTab" if event.name == "shift+tab" else chord_notation(event, _TMUX_NAMES)
    if key and not key.replace("-", "").isalnum():
        key = f'"{key}"' if "'" in key else f"'{key}'"
    return key and f"bind-key -n {'-- ' if key == repr('-') else ''}{key} {ACTION}"
