"""What the benchmarks share: the installed command, and a pseudo-terminal."""

import contextlib
import fcntl
import os
import select
import struct
import sysconfig
import termios

TERMCTL = os.path.join(sysconfig.get_path("scripts"), "termctl")
os.environ.update(TERM="xterm-256color", LC_ALL="C.UTF-8")


@contextlib.contextmanager
def open_pty():
    master, slave = os.openpty()
    fcntl.ioctl(master, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
    try:
        yield master, slave
    finally:
        os.close(master)
        os.close(slave)


def drain(fd):
    while select.select([fd], [], [], 0)[0]:
        os.read(fd, 1 << 16)


def read_until(fd, marker):
    seen = b""
    while marker not in seen:
        seen += os.read(fd, 1 << 16)
