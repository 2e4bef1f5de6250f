"""Keep a fresh copy from the user's multiplexers, and end all that it starts."""

import os
import resource
import secrets
import signal
import time
from pathlib import Path

from termctl.doctor.commands import output_of

MULTIPLEXER_MARK = "termctl-multiplexer"  # the stand-ins print this when they are asked for a session
_MARK_VARIABLE = "TERMCTL_FRESH_COPY"
# Linux has this limit, and no longer acts on it. Unlike a variable, it can be read even of an ssh-agent.
_RLIMIT_LOCKS = 10
_HAS_PROC_LIMITS = os.path.exists("/proc/self/limits")
_GRACE_SECONDS = 1
_STAND_IN = f"""#!/bin/sh
for word; do
    case $word in
        -d | -dm* | -ls | ls | list* | has* | show* | set* | rename* | display* | -V | --version) exit 1 ;;
    esac
done
echo {MULTIPLEXER_MARK}
exec sleep 60
"""


class Sandbox:
    def __init__(self, folder: str) -> None:
        self._folder = Path(folder)
        self._mark = str(10**12 + secrets.randbelow(10**12))

    def hide_multiplexers(self, names: list[str]) -> dict[str, str]:
        """Return the environment in which these find no session, and start none."""
        programs = self._folder / "bin"
        programs.mkdir()
        for name in names:
            (programs / name).write_text(_STAND_IN)
            (programs / name).chmod(0o700)
        # A start-up file may call one by its full path.
        environment = dict.fromkeys(("TMUX_TMPDIR", "SCREENDIR", "ZELLIJ_SOCKET_DIR"), str(self._folder))
        if os.environ.get("TMUX"):
            environment["TMUX"] = f"{self._folder}/none,0,0"
        return environment | {"PATH": f"{programs}{os.pathsep}{os.environ.get('PATH', os.defpath)}"}

    def enter(self) -> None:
        """Mark this process, and all that it will start."""
        os.environ[_MARK_VARIABLE] = self._mark
        if _HAS_PROC_LIMITS and resource.getrlimit(_RLIMIT_LOCKS)[1] == resource.RLIM_INFINITY:
            resource.setrlimit(_RLIMIT_LOCKS, (int(self._mark), int(self._mark)))

    def end_all(self) -> None:
        """TERM comes first, on which an agent removes its socket."""
        for number in (signal.SIGTERM, signal.SIGKILL):
            for pid in self._members():
                try:
                    os.kill(pid, number)
                except OSError:
                    continue
            deadline = time.monotonic() + _GRACE_SECONDS
            while self._members() and time.monotonic() < deadline:
                time.sleep(0.01)

    def _members(self) -> list[int]:
        if not _HAS_PROC_LIMITS:
            listing = output_of("ps", "axeww", "-o", "pid=", "-o", "command=") or ""
            mark = f"{_MARK_VARIABLE}={self._mark}"
            return [int(line.split()[0]) for line in listing.splitlines() if mark in line]
        return [int(pid) for pid in os.listdir("/proc") if pid.isdigit() and self._is_member(pid)]

    def _is_member(self, pid: str) -> bool:
        try:
            is_marked = self._mark in Path(f"/proc/{pid}/limits").read_text()
            return is_marked and b") Z " not in Path(f"/proc/{pid}/stat").read_bytes()
        except OSError:
            return False
