"""What differs between systems."""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

TERMINALS_START_LOGIN_SHELLS = sys.platform == "darwin"

_MOST_DESCRIPTORS = 1 << 16


def close_all_but(kept: Iterable[int]) -> None:
    """Close every other descriptor. The limit on their number may be a billion, or none, so list them."""
    try:
        candidates: Iterable[int] = [int(name) for name in os.listdir("/proc/self/fd")]
    except OSError:
        limit = os.sysconf("SC_OPEN_MAX")
        candidates = range(limit if 0 < limit < _MOST_DESCRIPTORS else _MOST_DESCRIPTORS)
    for fd in set(candidates) - set(kept):
        os.closerange(fd, fd + 1)


def rename_process(name: bytes) -> None:
    """Put a forked helper out of reach of `pkill termctl`, where that can be done."""
    try:
        with open("/proc/self/comm", "wb") as file:
            file.write(name)
    except OSError:
        pass


def device_number(fd: int) -> int:
    """Return a number for the terminal on `fd`. On Linux it is the same through /dev/tty."""
    import fcntl

    get_device = 0x80045432  # TIOCGDEV
    if sys.platform == "linux":
        try:
            return int.from_bytes(fcntl.ioctl(fd, get_device, bytes(4)), sys.byteorder)
        except OSError:
            pass
    return os.fstat(fd).st_rdev
