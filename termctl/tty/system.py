"""What differs between systems. Only Linux is tested; the rest follows their sources, and is simulated."""

from __future__ import annotations

import os
import select
import sys
import termios

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

_IS_BSD = sys.platform == "darwin" or "bsd" in sys.platform or "dragonfly" in sys.platform
_HAS_LINUX_TERMIOS = hasattr(termios, "VSWTC")

IS_MACOS = sys.platform == "darwin"
TERMINALS_START_LOGIN_SHELLS = IS_MACOS
# There, IEXTEN makes the driver keep Ctrl-V, Ctrl-O and (with ISIG) Ctrl-Y even when it edits no line.
IEXTEN_ACTS_ON_SINGLE_KEYS = _IS_BSD
SPEED_IS_IN_CFLAG = _HAS_LINUX_TERMIOS
DISABLED_CHARACTER = 0 if _HAS_LINUX_TERMIOS else 0xFF

# What Python's termios may lack, though the system has it.
if _HAS_LINUX_TERMIOS:
    _UNEXPORTED = {"IUTF8": 0x4000, "EXTPROC": 0x10000}
elif sys.platform == "darwin":
    _UNEXPORTED = {"IUTF8": 0x4000, "EXTPROC": 0x800, "VDSUSP": 11, "VSTATUS": 18}
elif _IS_BSD:
    _UNEXPORTED = {"EXTPROC": 0x800, "VDSUSP": 11, "VSTATUS": 18}
else:
    _UNEXPORTED = {}


def termios_constant(name: str) -> int | None:
    value: int | None = getattr(termios, name, _UNEXPORTED.get(name))
    return value


# The kernel sets and clears these by itself, so they belong in no comparison.
_KERNELS_OWN = ("PENDIN", "FLUSHO", "EXTPROC") if _IS_BSD else ("PENDIN",)
KERNELS_OWN_LFLAGS = sum(termios_constant(name) or 0 for name in _KERNELS_OWN)
# Linux has fewer control characters than its C libraries' arrays, and musl leaves the rest as it finds them.
_LINUX_CHARACTERS = 23 if _HAS_LINUX_TERMIOS and os.uname().machine.startswith("mips") else 19
CHARACTERS_IN_USE = _LINUX_CHARACTERS if _HAS_LINUX_TERMIOS else termios.NCCS

# The kernel's codes are 0 to 15, and then from 0o10001 on. A C library's constants need not be these.
_LINUX_RATES = (
    *(0, 50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400),
    *(57600, 115200, 230400, 460800, 500000, 576000, 921600, 1000000, 1152000, 1500000, 2000000),
    *(2500000, 3000000, 3500000, 4000000),
)
_SPEED_BITS = 0o10017
_INPUT_SPEED_SHIFT = 16
SPEED_BITS_IN_CFLAG = _SPEED_BITS | _SPEED_BITS << _INPUT_SPEED_SHIFT if SPEED_IS_IN_CFLAG else 0

_MOST_DESCRIPTORS = 1 << 16
_CONTROLLING = -1


def speeds_in_cflag(cflag: int) -> tuple[int | None, int | None]:
    """Return the input and output speeds as this C library's constants; None for a rate that has no code."""

    def constant(code: int) -> int | None:
        if code == 0o10000:
            return None
        return termios_constant(f"B{_LINUX_RATES[code if code < 16 else code - 0o10001 + 16]}")

    output = cflag & _SPEED_BITS
    return constant(cflag >> _INPUT_SPEED_SHIFT & _SPEED_BITS or output), constant(output)


def fork() -> int:
    """Python warns of a fork beside threads. Ours take none of their locks, and a warning may be an error."""
    warnings = sys.modules.get("warnings")
    if warnings is None:
        return os.fork()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return os.fork()


def close_all_but(kept: Iterable[int]) -> None:
    """Close every other descriptor. The limit on their number may be a billion, or none."""
    try:
        end = max(map(int, os.listdir("/dev/fd" if sys.platform == "darwin" else "/proc/self/fd"))) + 1
    except OSError:
        end = _MOST_DESCRIPTORS
    first = 0
    for fd in [*sorted(set(kept)), end]:
        if first < fd:
            os.closerange(first, fd)
        first = fd + 1


def rename_process(name: bytes) -> None:
    """Put a forked helper out of reach of `pkill termctl`, where that can be done."""
    try:
        with open("/proc/self/comm", "wb") as file:
            file.write(name)
    except OSError:
        pass


def signals_with_handlers() -> set[int]:
    """Python knows only of the handlers that it set. Without /proc, only readline's can be guessed at."""
    try:
        with open("/proc/self/status", "rb") as file:
            mask = int(file.read().partition(b"SigCgt:")[2].split()[0], 16)
    except (OSError, IndexError):
        import signal

        return {signal.SIGWINCH} if "readline" in sys.modules else set()
    return {bit + 1 for bit in range(mask.bit_length()) if mask >> bit & 1}


def pipe_has_no_reader(fd: int) -> bool:
    """For a writing end that `select` calls readable. On macOS a named FIFO's also is while it holds data."""
    if not hasattr(select, "poll"):
        return os.fstat(fd).st_nlink == 0  # it has no name
    poll = select.poll()
    poll.register(fd, select.POLLOUT)
    return any(events & (select.POLLERR | select.POLLHUP) for _, events in poll.poll(0))


def device_number(fd: int) -> int:
    """Return a number for the terminal on `fd`, which is the same through /dev/tty."""
    import fcntl

    get_device = 0x80045432  # TIOCGDEV
    if _HAS_LINUX_TERMIOS and not _IS_BSD:
        try:
            return int.from_bytes(fcntl.ioctl(fd, get_device, bytes(4)), sys.byteorder)
        except OSError:
            pass
    try:
        os.tcgetpgrp(fd)
    except OSError:
        return os.fstat(fd).st_rdev
    return _CONTROLLING  # on macOS, /dev/tty has a number of its own


def is_same_terminal(fd: int, terminal: int) -> bool:
    return os.isatty(fd) and device_number(fd) == device_number(terminal)
