"""Other processes: who they are, and when they end."""

from __future__ import annotations

import os
import select
import sys
import time

from termctl.tty import system

CAN_ADOPT_ORPHANS = sys.platform == "linux"
_POLL_SECONDS = 0.05


class Process:
    def __init__(self, pid: int, parent: int, group: int, terminal_group: int, name: str) -> None:
        self.pid = pid
        self.parent = parent
        self.group = group
        self.terminal_group = terminal_group  # the job that has its controlling terminal
        self.name = name


def _stat(pid: int | str) -> tuple[str, list[str]] | None:
    """Return a process's name in /proc, and the fields after it. The first of those is its state."""
    try:
        with open(f"/proc/{pid}/stat", errors="replace") as file:
            head, _, tail = file.read().rpartition(")")
    except OSError:
        return None
    return head.partition("(")[2], tail.split()


def _ps(*arguments: str) -> str | None:
    """Return the output of `ps`, or None if it cannot be run."""
    import subprocess

    command = ["ps", *arguments]
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=5).stdout
    except (OSError, subprocess.SubprocessError):
        return None


def describe(pid: int) -> Process | None:
    stat = _stat(pid)
    if stat is None:
        return _describe_by_ps(pid)
    name, fields = stat
    _, parent, group, _, _, terminal_group = fields[:6]
    return Process(pid, int(parent), int(group), int(terminal_group), name)


def _describe_by_ps(pid: int) -> Process | None:
    line = _ps("-o", "ppid=", "-o", "pgid=", "-o", "tpgid=", "-o", "comm=", "-p", str(pid)) or ""
    try:
        parent, group, terminal_group, path = line.strip().split(None, 3)
        name = os.path.basename(path).removeprefix("-")  # a login shell
        return Process(pid, int(parent), int(group), int(terminal_group), name)
    except ValueError:
        return None


def descendants(ancestor: int) -> dict[int, str]:
    """Return the living processes below one. Each has its state: R, S, T and so on."""
    children: dict[int, list[tuple[int, str]]] = {}
    for pid, parent, state in _all_processes():
        children.setdefault(parent, []).append((pid, state))
    found = children.pop(ancestor, [])
    for pid, _ in found:  # the list grows as we go
        found += children.pop(pid, [])
    return {pid: state for pid, state in found if state != "Z"}


def _all_processes() -> list[tuple[int, int, str]]:
    """Return the id, the parent and the state of each."""
    if not os.path.exists("/proc/self/stat"):
        rows = map(str.split, (_ps("-A", "-o", "pid=,ppid=,stat=") or "").splitlines())
        return [(int(row[0]), int(row[1]), row[2][0]) for row in rows if len(row) == 3]
    stats = ((int(pid), _stat(pid)) for pid in os.listdir("/proc") if pid.isdigit())
    return [(pid, int(stat[1][1]), stat[1][0]) for pid, stat in stats if stat and stat[1]]


def adopt_orphans() -> None:
    """Become the parent of any descendant whose own parent ends, so that a daemon stays a descendant.

    Only Linux can do this, and Python has no call for it.
    """
    if CAN_ADOPT_ORPHANS:
        try:
            import ctypes

            set_child_subreaper = 36
            ctypes.CDLL(None).prctl(set_child_subreaper, ctypes.c_ulong(1))
        except (ImportError, OSError, AttributeError):
            pass  # then a daemon is out of reach, as on other systems


def is_stopped(pid: int) -> bool:
    stat = _stat(pid)
    state = stat[1][0] if stat else (_ps("-o", "stat=", "-p", str(pid)) or "").strip()
    return state.startswith("T")


def has_live_process(group: int) -> bool:
    try:
        os.killpg(group, 0)
    except ProcessLookupError:
        return False
    except PermissionError:  # another user's; or on macOS, none but zombies
        return not system.IS_MACOS or _ps_shows_live_process(group)
    return True


def _ps_shows_live_process(group: int) -> bool:
    listing = _ps("-A", "-o", "pgid=,stat=")
    if listing is None:
        return True
    rows = map(str.split, listing.splitlines())
    return any(row[0] == str(group) and not row[-1].startswith("Z") for row in rows if row)


def gets_terminal_on_demand(pid: int) -> bool:
    """Tell whether a process in the background is the command of a sudo that is in the foreground.

    In a pipeline, sudo's monitor keeps the foreground of sudo's own pty until the command asks for it.
    """
    process = describe(pid)
    if process is None:
        return False
    job = describe(process.group)
    monitor = describe(process.terminal_group)
    if not job or not monitor or not monitor.name.startswith("sudo") or job.parent != monitor.pid:
        return False
    sudo = describe(monitor.parent)
    if sudo is None:
        return False
    return sudo.group == sudo.terminal_group or gets_terminal_on_demand(sudo.pid)


def has_session(path: str) -> bool:
    """Tell whether a terminal is some process's controlling one. If we cannot find out, say yes."""
    if not os.path.exists("/proc/self/stat"):
        listing = _ps("-o", "pid=", "-t", path.removeprefix("/dev/"))
        return listing is None or bool(listing.strip())
    number = str(os.stat(path).st_rdev)
    for pid in filter(str.isdigit, os.listdir("/proc")):
        _, fields = _stat(pid) or ("", [])
        if fields[4:5] == [number]:
            return True
    return False


def exit_notice(pid: int) -> int:
    """Return a descriptor that becomes readable when the process ends."""
    try:
        if hasattr(os, "pidfd_open"):
            return os.pidfd_open(pid)
        if hasattr(select, "kqueue"):
            return _kqueue_notice(pid)
    except OSError:
        pass  # an old kernel, or it is gone already
    import threading

    notice, held = os.pipe()
    threading.Thread(target=_close_at_exit, args=(pid, held), daemon=True).start()
    return notice


def _kqueue_notice(pid: int) -> int:
    bsd = vars(select)  # mypy knows these names only where it runs on BSD
    queue = bsd["kqueue"]()
    queue.control([bsd["kevent"](pid, bsd["KQ_FILTER_PROC"], bsd["KQ_EV_ADD"], bsd["KQ_NOTE_EXIT"])], 0)
    return os.dup(queue.fileno())


def _close_at_exit(pid: int, fd: int) -> None:
    from termctl.tty.system.signals import HANDLED, signal

    signal.pthread_sigmask(signal.SIG_BLOCK, HANDLED)  # they are for the main thread
    try:
        while True:
            os.kill(pid, 0)
            time.sleep(_POLL_SECONDS)
    except OSError:
        os.close(fd)
