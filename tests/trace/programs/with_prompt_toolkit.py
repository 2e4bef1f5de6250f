import asyncio
import os
import signal
import sys

from prompt_toolkit import Application
from prompt_toolkit.key_binding import KeyBindings
from prompt_toolkit.layout import Layout
from prompt_toolkit.widgets import Label

IS_BROKEN = "broken" in sys.argv
keys = KeyBindings()
app = Application(Layout(Label("ready")), key_bindings=keys, full_screen=True, mouse_support=True)
keys.add("q")(lambda _: app.exit())
keys.add("c-c")(lambda _: os._exit(130) if IS_BROKEN else app.exit())
keys.add("x")(lambda _: os.abort() if IS_BROKEN else app.exit(exception=RuntimeError("a fault")))
keys.add("c-z")(lambda _: os.kill(0, signal.SIGTSTP) if IS_BROKEN else app.suspend_to_background())


def handle_sigterm():
    asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, app.exit)


app.run(pre_run=None if IS_BROKEN else handle_sigterm)
