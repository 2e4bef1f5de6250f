"""What people expect a key to do while they edit a line. Actions go by readline's names."""

NEWLINE = "newline"  # a line break that does not run the line
PLACEHOLDER_TEXT = "REPLACE-ME"

_KEYS_BY_ACTION = {
    "previous-history": "up",
    "next-history": "down",
    "backward-char": "left",
    "forward-char": "right",
    "beginning-of-line": "home ctrl+a",
    "end-of-line": "end ctrl+e",
    "backward-word": "ctrl+left alt+left alt+b",
    "forward-word": "ctrl+right alt+right alt+f",
    "backward-delete-char": "backspace shift+backspace",
    "delete-char": "delete",
    "backward-kill-word": "ctrl+backspace alt+backspace ctrl+w",
    "kill-word": "ctrl+delete alt+delete alt+d",
    "overwrite-mode": "insert",
    "beginning-of-history": "pageup",
    "end-of-history": "pagedown",
    "complete": "tab",
    "menu-complete-backward": "shift+tab",
    "reverse-search-history": "ctrl+r",
    "forward-search-history": "ctrl+s",
    "accept-line": "enter kp_enter",
    NEWLINE: "shift+enter alt+enter",
}
# These are expected only at a prompt, from readline's emacs keymap. An editor has other uses for them.
_SHELL_KEYS_BY_ACTION = {
    "previous-history": "ctrl+p",
    "next-history": "ctrl+n",
    "backward-char": "ctrl+b",
    "forward-char": "ctrl+f",
    "backward-delete-char": "ctrl+h",
    "delete-char": "ctrl+d",
    "kill-line": "ctrl+k",
    "unix-line-discard": "ctrl+u",
    "yank": "ctrl+y",
    "yank-pop": "alt+y",
    "yank-last-arg": "alt+. alt+_",
    "transpose-chars": "ctrl+t",
    "transpose-words": "alt+t",
    "upcase-word": "alt+u",
    "downcase-word": "alt+l",
    "capitalize-word": "alt+c",
    "beginning-of-history": "alt+<",
    "end-of-history": "alt+>",
    "non-incremental-reverse-search-history": "alt+p",
    "non-incremental-forward-search-history": "alt+n",
    "operate-and-get-next": "ctrl+o",
    "accept-line": "ctrl+j ctrl+m",
    "clear-screen": "ctrl+l",
    "abort": "ctrl+g",
    "undo": "ctrl+_ ctrl+/",
    "revert-line": "alt+r",
    "quoted-insert": "ctrl+v ctrl+q",
    "set-mark": "ctrl+space ctrl+@",
    "character-search": "ctrl+]",
    "insert-comment": "alt+#",
    "possible-completions": "alt+? alt+=",
}


def _by_key(keys_by_action: dict[str, str]) -> dict[str, str]:
    return {key: action for action, keys in keys_by_action.items() for key in keys.split()}


EDITOR_ACTIONS = _by_key(_KEYS_BY_ACTION)
USUAL_ACTIONS = EDITOR_ACTIONS | _by_key(_SHELL_KEYS_BY_ACTION)
