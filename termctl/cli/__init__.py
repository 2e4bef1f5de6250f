"""The `termctl` command."""

from __future__ import annotations

import gc
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn


def main() -> NoReturn:
    if os.name != "posix":
        print("termctl: this needs a POSIX terminal; on Windows, run it under WSL", file=sys.stderr)
        sys.exit(3)

    gc.set_threshold(50_000)  # importing makes many objects and no garbage
    from termctl.cli.dispatch import run

    status = run(sys.argv[1:])
    # All is written and restored by now, and tearing the interpreter down is a tenth of a `read-key`.
    os._exit(status)
