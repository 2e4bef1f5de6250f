"""The `termctl` command."""

from __future__ import annotations

import gc
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn


def main() -> NoReturn:
    if os.name != "posix" or sys.platform == "win32":
        print("termctl: this needs a POSIX terminal; on Windows, run it under WSL", file=sys.stderr)
        sys.exit(3)

    gc.set_threshold(50_000)  # importing makes many objects and no garbage
    from termctl.tty.system.signals import own_process, signal

    own_process()
    # Python turns these two into exceptions. A command should die of them, as other commands do.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)

    from termctl.cli.dispatch import run

    status = run(sys.argv[1:])
    if guardian := sys.modules.get("termctl.tty.restore.guardian"):  # most commands need none
        guardian.dismiss()
    # All is written and restored by now, and tearing the interpreter down is a tenth of a `read-key`.
    os._exit(status)
