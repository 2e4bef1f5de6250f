"""Neovim. It decodes keys itself, so only names can be mapped."""

from termctl.bindings.notation import chord_notation
from termctl.bindings.program import Key
from termctl.bindings.vim import NAMES, Vim, bracketed
from termctl.keys.events import KeyEvent

_NAMES = (
    NAMES
    | {f"f{number}": f"F{number}" for number in range(13, 36)}
    | {f"kp_{digit}": f"k{digit}" for digit in range(10)}
    | {"kp_add": "kPlus", "kp_subtract": "kMinus", "kp_multiply": "kMultiply", "kp_divide": "kDivide"}
)
# Through terminfo, a function key with modifiers is one with a higher number.
_FUNCTION_KEY_OFFSETS = {
    ("shift",): 12,
    ("ctrl",): 24,
    ("ctrl", "shift"): 36,
    ("alt",): 48,
    ("alt", "shift"): 60,
}
_LAST_FUNCTION_KEY = 63


class Nvim(Vim):
    def bindings(self, key: Key, action: str) -> list[str]:
        return super().bindings(key, action) or [self.remark("nvim has no name for this key")]

    def key_names(self, key: Key) -> list[str]:
        event = key.event
        if not isinstance(event, KeyEvent) or (name := chord_notation(event, _NAMES)) is None:
            return []
        found = [bracketed(name)]
        if event.key[0] == "f" and event.key[1:].isdigit() and event.modifiers in _FUNCTION_KEY_OFFSETS:
            number = int(event.key[1:]) + _FUNCTION_KEY_OFFSETS[event.modifiers]
            if int(event.key[1:]) <= 12 and number <= _LAST_FUNCTION_KEY:
                found.append(f"<F{number}>")
        return found
