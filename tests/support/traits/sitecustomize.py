"""Python loads this at start-up. Each function gives a termctl process one trait of another system."""

import _signal
import builtins
import errno
import fcntl
import functools
import os
import select
import stat
import sys
import termios


def pendin():
    """xnu sets PENDIN when ICANON comes on, and clears it at the next read or select."""
    get, put, wait = termios.tcgetattr, termios.tcsetattr, select.select
    is_pending = True  # the process before this one may have left it so

    def tcgetattr(fd):
        attributes = get(fd)
        if is_pending and attributes[3] & termios.ICANON:
            attributes[3] |= termios.PENDIN
        return attributes

    def tcsetattr(fd, when, attributes):
        nonlocal is_pending
        is_pending |= bool(attributes[3] & ~get(fd)[3] & termios.ICANON)
        put(fd, when, attributes)

    def select_and_clear(*arguments):
        nonlocal is_pending
        is_pending = False
        return wait(*arguments)

    termios.tcgetattr, termios.tcsetattr, select.select = tcgetattr, tcsetattr, select_and_clear


def musl():
    """The control characters that the kernel does not have hold whatever was on the stack."""
    get = termios.tcgetattr

    def tcgetattr(fd):
        attributes = get(fd)
        attributes[6][19:] = [os.urandom(1) for _ in attributes[6][19:]]
        return attributes

    termios.tcgetattr = tcgetattr


def more_speeds():
    """glibc 2.42 has more speeds, and their constants are the rates themselves."""
    rates = {
        getattr(termios, name): int(name[1:])
        for name in dir(termios)
        if name[0] == "B" and name[1:].isdigit()
    }
    codes = {rate: code for code, rate in rates.items()}
    for rate in [*codes, 7200, 14400, 28800, 33600, 76800]:
        setattr(termios, f"B{rate}", rate)
    get, put = termios.tcgetattr, termios.tcsetattr

    def converted(attributes, table):
        return [*attributes[:4], table[attributes[4]], table[attributes[5]], attributes[6]]

    termios.tcgetattr = lambda fd: converted(get(fd), rates)
    termios.tcsetattr = lambda fd, when, attributes: put(fd, when, converted(attributes, codes))


def old_signals():
    """macOS and OpenBSD cannot tell who sent a signal, and have no descriptor for a process."""
    del _signal.sigwaitinfo, _signal.sigtimedwait, os.pidfd_open


def _hide(is_hidden):
    def guarded(function):
        def call(path=".", *arguments, **keywords):
            if isinstance(path, str) and is_hidden(path):
                raise FileNotFoundError(errno.ENOENT, "No such file or directory", path)
            return function(path, *arguments, **keywords)

        return functools.partial(call)  # 3.10's pathlib would bind a plain function as a method

    builtins.open, os.stat, os.listdir = map(guarded, (builtins.open, os.stat, os.listdir))


def no_proc():
    _hide(lambda path: path.startswith("/proc"))


def no_terminfo():
    _hide(lambda path: "terminfo/" in path and "termctl" not in path)


def no_limit():
    """`ulimit -n unlimited`, and no system call that closes a range."""
    sysconf, close = os.sysconf, os.closerange
    os.sysconf = lambda name: 2**63 - 1 if name == "SC_OPEN_MAX" else sysconf(name)

    def closerange(low, high):
        if high - low > 10**6:
            raise OverflowError("this would take minutes")
        close(low, high)

    os.closerange = closerange


def fifo_select():
    """On macOS the writing end of a named FIFO is readable while the FIFO holds data."""
    wait = select.select

    def holds_data(fd):
        is_named = stat.S_ISFIFO(os.fstat(fd).st_mode) and os.readlink(f"/proc/self/fd/{fd}").startswith("/")
        return is_named and any(fcntl.ioctl(fd, termios.FIONREAD, bytes(4)))

    def select_with_data(readers, writers, errors, timeout):
        ready = [fd for fd in readers if holds_data(fd)]
        readable, *rest = wait(readers, writers, errors, 0 if ready else timeout)
        return [*{*readable, *ready}], *rest

    select.select = select_with_data


def zombie_groups():
    """On macOS, a signal to a group that holds nothing but zombies gives EPERM."""
    send = os.killpg

    def killpg(group, number):
        states = [row.split()[1] for row in os.popen("ps -A -o pgid=,stat=") if row.split()[0] == str(group)]
        if states and all(state.startswith("Z") for state in states):
            raise PermissionError(errno.EPERM, "Operation not permitted")
        send(group, number)

    os.killpg = killpg


def darwin():
    """Its name, a /dev/tty with a number of its own, and two more special characters, in unused places."""
    sys.platform = "darwin"
    termios.VDSUSP, termios.VSTATUS = 17, 18


if any(os.path.basename(word) == "termctl" for word in sys.orig_argv[:3]):
    for trait in os.environ.get("SIMULATED_TRAITS", "").split():
        globals()[trait]()
