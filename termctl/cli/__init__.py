"""The `termctl` command."""

from __future__ import annotations

import gc
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.machinery import ModuleSpec, SourceFileLoader
    from typing import NoReturn
else:  # `importlib` itself is slow to import
    ModuleSpec, SourceFileLoader = type(__spec__), type(__spec__.loader)


class _Loader(SourceFileLoader):
    def get_data(self, path: str) -> bytes:
        with open(path, "rb", buffering=0) as file:  # it is read whole, so a buffer only costs
            return file.read()


class _OwnModules:
    """Finds termctl's own modules directly. Python's general search is a twentieth of a `read-key`."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not path or not name.startswith("termctl."):
            return None
        stem = f"{path[0]}/{name.rpartition('.')[2]}"
        for file, inner_path in ((f"{stem}.py", None), (f"{stem}/__init__.py", [stem])):
            if os.access(file, os.R_OK):
                spec = ModuleSpec(name, _Loader(name, file), origin=file)
                spec.has_location, spec.submodule_search_locations = True, inner_path
                return spec
        return None


def main() -> NoReturn:
    if os.name != "posix" or sys.platform == "win32":
        print("termctl: this needs a POSIX terminal; on Windows, run it under WSL", file=sys.stderr)
        sys.exit(3)

    sys.meta_path.insert(0, _OwnModules)
    gc.set_threshold(50_000)  # importing makes many objects and no garbage
    from termctl.tty.signals import own_process, signal

    own_process()
    # Python turns these two into exceptions. A command should die of them, as other commands do.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)

    from termctl.cli.dispatch import run

    status = run(sys.argv[1:])
    # All is written and restored by now, and tearing the interpreter down is a tenth of a `read-key`.
    os._exit(status)
