"""zsh."""

from termctl.bindings import driver
from termctl.bindings.actions import NEWLINE, PLACEHOLDER_TEXT
from termctl.bindings.notation import escaped
from termctl.bindings.program import Key, Program, function_name

_WIDGETS = {
    "previous-history": "up-line-or-history",
    "next-history": "down-line-or-history",
    "complete": "expand-or-complete",
    "menu-complete-backward": "reverse-menu-complete",
    "reverse-search-history": "history-incremental-search-backward",
    "forward-search-history": "history-incremental-search-forward",
    NEWLINE: "'^V^J'",
}


class Zsh(Program):
    placeholder = f"'{PLACEHOLDER_TEXT}'"

    def usual_action(self, action: str) -> str | None:
        return _WIDGETS.get(action, action)

    def own_action(self, text: str) -> str:
        return function_name(text)

    def bindings(self, key: Key, action: str) -> list[str]:
        command = "bindkey -s" if action.startswith("'") else "bindkey"  # text to type, or a widget
        return [f"{command} '{_keys(raw)}' {action}" for raw in key.sequences]

    def preparations(self, key: Key) -> list[str]:
        return driver.obstacles(key, ("intr",))


def _keys(raw: bytes) -> str:
    return escaped(raw, "'\\^-", "\\x%02x")
