"""bash: readline's lines, through `bind`."""

from termctl.bindings.inputrc import Inputrc


class Bash(Inputrc):
    def setting(self, line: str) -> str:
        return f"bind '{line}'"

    def command(self, line: str) -> str:
        return line
