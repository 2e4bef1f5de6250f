"""Real terminal emulators that are shown a copy of a pty's output, and asked which modes it left on.

They are asked on ttys of their own, so no question disturbs the programs under test.
"""

import os
import re
import select
import tty

from tests.support.tools import until

_ATTRIBUTES_QUERY = b"\x1b[c"
_TMUX_FLAGS = {
    "?1": "keypad_cursor_flag",
    "?66": "keypad_flag",
    "?7": "wrap_flag",
    "?25": "cursor_flag",
    "?1000": "mouse_standard_flag",
    "?1002": "mouse_button_flag",
    "?1003": "mouse_all_flag",
    "?1006": "mouse_sgr_flag",
    "?1049": "alternate_on",
    "4": "insert_flag",
}
_NUMBERS = [*_TMUX_FLAGS, "?1004", "?2004"]


class _Emulator:
    def __init__(self, path):
        self._fd = os.open(path, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self._fd)
        self._shown = 0

    def close(self):
        os.close(self._fd)

    def begin_again(self):
        """Get ready for the output of another pty."""
        self._shown = 0

    def _show_and_ask(self, output, queries=b""):
        news, self._shown = bytes(output[self._shown :]), len(output)
        return self.ask(news.replace(_ATTRIBUTES_QUERY, b"") + queries)

    def ask(self, queries):
        os.write(self._fd, queries + _ATTRIBUTES_QUERY)
        replies = bytearray()

        def read():
            if select.select([self._fd], [], [], 0.1)[0]:
                replies.extend(os.read(self._fd, 4096))

        until(lambda: re.search(rb"\x1b\[\?[\d;]*c", replies), read)
        return replies.decode()


class TmuxPane(_Emulator):
    def __init__(self, tmux):
        tmux("respawn-pane", "-k", "sleep 3600")
        super().__init__(tmux.show("pane_tty"))
        self._tmux = tmux

    def modes(self, output):
        self._show_and_ask(output)
        flags = self._tmux.show("}#{".join(_TMUX_FLAGS.values()))
        return {number: flag == "1" for number, flag in zip(_TMUX_FLAGS, flags, strict=True)}


class Window(_Emulator):
    """xterm or kitty. Each leaves out the modes that it does not have."""

    def __init__(self, desktop, command, folder):
        desktop.start(*command, "sh", "-c", "tty > part; mv part tty; exec sleep 3600", cwd=folder)
        until((folder / "tty").exists, seconds=90)
        super().__init__((folder / "tty").read_text().strip())
        self._protocol_query = b"\x1b[?u" if command[0] == "kitty" else b"\x1b[?4m"

    def modes(self, output):
        queries = "".join(f"\x1b[{number}$p" for number in _NUMBERS).encode()
        replies = self._show_and_ask(output, queries + self._protocol_query)
        modes = {number: value == "1" for number, value in re.findall(r"\[(\??\d+);([12])\$y", replies)}
        for name, pattern in (("kitty", r"\[\?(\d+)u"), ("modify", r"\[>4;(\d+)m")):
            if found := re.search(pattern, replies):
                modes[name] = int(found[1])
        return modes
