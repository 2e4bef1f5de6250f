"""zsh."""

import shlex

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
    "unix-line-discard": "backward-kill-line",
    "yank-last-arg": "insert-last-word",
    "upcase-word": "up-case-word",
    "downcase-word": "down-case-word",
    "non-incremental-reverse-search-history": "history-search-backward",
    "non-incremental-forward-search-history": "history-search-forward",
    "operate-and-get-next": "accept-line-and-down-history",
    "abort": "send-break",
    "revert-line": "undo",
    "set-mark": "set-mark-command",
    "character-search": "vi-find-next-char",
    "insert-comment": "pound-insert",
    "possible-completions": "list-choices",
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
        if self.keymap:
            command += f" -M {shlex.quote(self.keymap)}"
        return [f"{command} '{_keys(raw)}' {action}" for raw in key.sequences]

    def at_each_prompt(self, lines: list[str], name: str) -> list[str]:
        return [f"{name}() {{ {'; '.join(lines)}; }}", f"precmd_functions+=({name})"]

    def preparations(self, key: Key) -> list[str]:
        return driver.obstacles(key, ("intr",))


def _keys(raw: bytes) -> str:
    return escaped(raw, "'\\^-", "\\x%02x")
