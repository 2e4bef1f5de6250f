import asyncio
import os
import signal
import sys

from textual.app import App
from textual.widgets import Label

IS_BROKEN = "broken" in sys.argv


class Sample(App):
    BINDINGS = (("q,ctrl+c", "leave"), ("x", "fail"), ("ctrl+z", "stop"))

    def compose(self):
        yield Label("ready")

    def on_mount(self):
        if not IS_BROKEN:
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, self.exit)

    def action_leave(self):
        os._exit(0) if IS_BROKEN else self.exit()

    def action_fail(self):
        raise RuntimeError("a fault")

    def action_stop(self):
        os.kill(0, signal.SIGSTOP) if IS_BROKEN else self.action_suspend_process()


Sample().run()
