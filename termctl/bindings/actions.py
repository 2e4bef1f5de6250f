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
USUAL_ACTIONS = {key: action for action, keys in _KEYS_BY_ACTION.items() for key in keys.split()}
