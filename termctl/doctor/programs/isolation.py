"""Keep a fresh copy away from the user's multiplexers, and find the daemons that it leaves."""

import os
import shutil
import signal
from contextlib import suppress
from pathlib import Path

from termctl.doctor.commands import output_of
from termctl.tty.system import processes

MULTIPLEXER_MARK = "termctl-multiplexer"  # the stand-ins print this when they are asked for a session
_STAND_IN = f"""#!/bin/sh
for word; do
    case $word in
        -d | -dm* | -ls | ls | list* | has* | show* | set* | rename* | display* | -V | --version) exit 1 ;;
    esac
done
echo {MULTIPLEXER_MARK}
exec sleep 60
"""


def environment(folder: Path, *, hides_tmux: bool) -> dict[str, str]:
    """Return an environment in which tmux, screen and zellij find no session, and start none."""
    programs = folder / "bin"
    programs.mkdir()
    for name in filter(shutil.which, ["tmux", "screen", "zellij"] if hides_tmux else ["screen", "zellij"]):
        (programs / name).write_text(_STAND_IN)
        (programs / name).chmod(0o700)
    variables = _inherited(hides_tmux=hides_tmux)
    # A start-up file may call one by its full path.
    variables |= dict.fromkeys(("TMUX_TMPDIR", "SCREENDIR", "ZELLIJ_SOCKET_DIR"), str(folder))
    if os.environ.get("TMUX") and hides_tmux:
        variables["TMUX"] = f"{folder}/none,0,0"
    return variables | {"PATH": f"{programs}{os.pathsep}{os.environ.get('PATH', os.defpath)}"}


def _inherited(*, hides_tmux: bool) -> dict[str, str]:
    """Return our environment, less each variable that leads to the tmux server that we run in.

    A configuration may export the server's socket and its own files' names, and use them if they are set.
    So a copy that is itself a tmux server gets no variable whose name begins with TMUX.
    """
    socket = os.environ.get("TMUX", "").partition(",")[0]
    return {
        name: value
        for name, value in os.environ.items()
        if not (socket and socket in value) and (hides_tmux or not name.startswith("TMUX"))
    }


def end_daemons(folder: Path) -> None:
    """Where a daemon does not stay a descendant, we know it by the variables that it has inherited."""
    if processes.CAN_ADOPT_ORPHANS:
        return
    for line in (output_of("ps", "axeww", "-o", "pid=", "-o", "command=") or "").splitlines():
        if f"SCREENDIR={folder}" in line:
            with suppress(OSError):  # it has gone
                os.kill(int(line.split()[0]), signal.SIGTERM)
