"""A virtual X display with a window manager, on which xdotool presses real keys."""

import os
import subprocess
import tempfile

from tests.support.tools import require, until


class Desktop:
    def __enter__(self):
        require("Xvfb", "xdotool", "openbox")
        reading, writing = os.pipe()
        self._processes = []
        self.environment = os.environ | {"LIBGL_ALWAYS_SOFTWARE": "1"}
        self.start(
            "Xvfb",
            "-displayfd",
            str(writing),
            "-screen",
            "0",
            "1280x900x24",
            "-nolisten",
            "tcp",
            "-noreset",
            pass_fds=[writing],
        )
        os.close(writing)
        with open(reading) as display:
            self.environment["DISPLAY"] = ":" + display.readline().strip()
        with tempfile.TemporaryDirectory() as directory:
            self.start("openbox", "--startup", f"touch {directory}/ready")
            until(lambda: os.listdir(directory))
        return self

    def __exit__(self, *exception):
        for process in reversed(self._processes):
            process.terminate()
            process.wait()

    def start(self, *command, **keywords):
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self._processes.append(subprocess.Popen(command, env=self.environment, **quiet, **keywords))
        return self._processes[-1]

    def xdotool(self, *arguments):
        return subprocess.run(
            ["xdotool", *arguments], env=self.environment, capture_output=True, text=True
        ).stdout.strip()

    def open_window(self, *command):
        """Start a terminal, and return its window once that has the focus."""
        before = self.xdotool("getactivewindow")
        self.start(*command)
        return until(lambda: (window := self.xdotool("getactivewindow")) != before and window, seconds=90)

    def start_wayland(self):
        """For terminals that need it: one window, which shows the newest of them."""
        require("weston")
        self.open_window(
            "weston", "--backend=x11-backend.so", "--use-pixman", "--shell=kiosk-shell.so", "-Stests"
        )
        until(lambda: os.path.exists(f"{self.environment['XDG_RUNTIME_DIR']}/tests"))
        self.environment["WAYLAND_DISPLAY"] = "tests"

    def press(self, *keys):
        self.xdotool("key", "--delay", "25", *keys)
