"""readline's own file."""

from termctl.bindings import driver
from termctl.bindings.actions import NEWLINE, PLACEHOLDER_TEXT
from termctl.bindings.notation import escaped
from termctl.bindings.program import Key, Program, function_name

KEEP_OWN_BINDINGS = "set bind-tty-special-chars off"
# Before each line, readline binds the tty's erase, kill, werase and lnext characters anew.
_TAKEN_BACK = (b"\x7f", b"\x15", b"\x17", b"\x16")


class Inputrc(Program):
    placeholder = f'"{PLACEHOLDER_TEXT}"'

    def usual_action(self, action: str) -> str | None:
        return r'"\C-v\C-j"' if action == NEWLINE else action

    def own_action(self, text: str) -> str:
        return function_name(text)

    def bindings(self, key: Key, action: str) -> list[str]:
        return [self.setting(f'"{_keys(raw)}": {action}') for raw in key.sequences]

    def preparations(self, key: Key) -> list[str]:
        if key.event.raw in _TAKEN_BACK:
            return [self.setting(KEEP_OWN_BINDINGS)]
        obstacles = driver.obstacles(key, ("intr", "susp", "quit"))
        return [self.command(line) if line == driver.FLOW_CONTROL_OFF else line for line in obstacles]

    def setting(self, line: str) -> str:
        return line

    def command(self, line: str) -> str:
        return self.remark(f"this needs a line in your shell's start-up file: {line}")


def _keys(raw: bytes) -> str:
    return escaped(raw, "\"'\\", "\\%03o")
