"""A tmux server of the test's own, with an interactive bash in it."""

import os
import subprocess
import sys
import tempfile
import termios

from tests.support.pty import PROMPT
from tests.support.tools import require, until


class Tmux:
    def __enter__(self):
        require("tmux")
        self._directory = tempfile.TemporaryDirectory()  # short, as a socket's path must be
        self.command = ["tmux", "-u", "-S", f"{self._directory.name}/socket", "-f", "/dev/null"]
        self(
            "new-session",
            "-d",
            "-x",
            "80",
            "-y",
            "50",
            "env",
            f"PS1={PROMPT}",
            "bash",
            "--norc",
            "--noprofile",
        )
        self.expect(PROMPT.strip())
        return self

    def __exit__(self, *exception):
        self("kill-server")
        self._directory.cleanup()

    def __call__(self, *arguments):
        return subprocess.run([*self.command, *arguments], capture_output=True, text=True, check=True).stdout

    def keys(self, *keys):
        self("send-keys", *keys)

    def enter(self, line):
        self("send-keys", "-l", line)
        self.keys("Enter")

    def screen(self):
        return self("capture-pane", "-p", "-S", "-")

    def show(self, variable):
        return self("display-message", "-p", f"#{{{variable}}}").strip()

    def until(self, condition):
        return until(condition, describe=self.screen)

    def expect(self, text, count=1):
        self.until(lambda: self.screen().count(text) >= count)

    def is_cooked(self):
        with open(os.open(self.show("pane_tty"), os.O_RDONLY | os.O_NOCTTY)) as pane:
            return bool(termios.tcgetattr(pane)[3] & termios.ICANON)

    def stty(self):
        option = "-F" if sys.platform == "linux" else "-f"
        return subprocess.check_output(["stty", option, self.show("pane_tty"), "-g"], text=True)
