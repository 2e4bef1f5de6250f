"""The private temporary folder of a hold or of a `-- CMD`: its name, its lock and its removal."""

import os
import time

PATIENCE_SECONDS = 1  # how long one command waits for another
RETRY_SECONDS = 0.002


def new_name() -> str | None:
    """Return a path for such a folder, or None if there is nowhere to put one."""
    # A hold makes a file for each request, which is quickest in memory. $TMPDIR comes late, since scripts
    # point it at folders of their own, and remove those.
    for place in (
        "/dev/shm",
        "/tmp",
        os.environ.get("TMPDIR"),
        os.environ.get("XDG_RUNTIME_DIR"),
        "/var/tmp",
    ):
        if place and "\n" not in place and _has_room(place):
            return os.path.join(os.path.abspath(place), f"termctl-{os.urandom(8).hex()}")
    return None


def _has_room(place: str) -> bool:
    return os.path.isdir(place) and os.access(place, os.W_OK | os.X_OK) and os.statvfs(place).f_bavail > 0


def lock(fd: int, *, exclusive: bool) -> None:
    """Lock an open folder. It gives up after a second: a restore out of order is better than none."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not try_to_lock(fd, exclusive=exclusive) and time.monotonic() < deadline:
        time.sleep(RETRY_SECONDS)


def try_to_lock(fd: int, *, exclusive: bool) -> bool:
    """Return False if another process's lock is in the way."""
    import fcntl

    try:
        fcntl.flock(fd, (fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        pass  # this file system has no locks
    return True


def unlock(fd: int) -> None:
    import fcntl

    try:
        fcntl.flock(fd, fcntl.LOCK_UN)
    except OSError:
        pass  # this file system has no locks


def remove(folder: str) -> None:
    """The folder is renamed first, so that nobody adds a file to it meanwhile."""
    moved = folder + ".gone"
    try:
        os.rename(folder, moved)
        for parent, _, files in os.walk(moved, topdown=False):
            for name in files:
                path = os.path.join(parent, name)
                os.close(os.open(path, os.O_RDWR))  # someone may be waiting to open a FIFO
                os.unlink(path)
            os.rmdir(parent)
    except OSError:
        pass  # someone else has removed it
