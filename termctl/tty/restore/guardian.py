"""The guardian: a small process that tidies up if this one dies with no chance to, as by `kill -9`.

A process has at most one. We send it tasks through a socket, and cancel each that we have done ourselves.
When the socket closes, it carries out the tasks that are left, and exits.
"""

from __future__ import annotations

import _socket  # `socket` would import `enum`, which is too slow for the start-up path
import marshal
import os
import sys
from _thread import RLock

from termctl.errors import TerminalError
from termctl.tty import system
from termctl.tty.restore import folders
from termctl.tty.state.settings import Settings
from termctl.tty.system import signals
from termctl.tty.system.device import Device, wait
from termctl.tty.system.signals import signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, NoReturn

    # By a task's kind and subject: its details, and the descriptors that go with it.
    Tasks = dict[tuple[str, Any], tuple[Any, Sequence[int]]]

_KILL, _RESTORE, _REMOVE = "kill", "restore", "remove"
_INT_BYTES = 4
_MOST_DESCRIPTORS = 64
_START_SECONDS = 5
_SOCKET_IN_NEW_PYTHON = 3
_NEW_PYTHON_CODE = (
    "import sys; sys.path.append(sys.argv[1]); from termctl.tty.restore.guardian import run_detached; "
    f"run_detached({_SOCKET_IN_NEW_PYTHON})"
)


class Plan:
    """How to give a terminal back: restore `original` if the driver is as one of `ours`, and send `undo`."""

    def __init__(self, original: Sequence[int], ours: Sequence[Sequence[int]], undo: bytes) -> None:
        self.original = Settings(original)
        self.ours = [*map(Settings, ours)]
        self.undo = undo

    def fields(self) -> tuple[list[int], list[list[int]], bytes]:
        """Return the constructor's arguments, in types that `marshal` takes."""
        return list(self.original), [*map(list, self.ours)], self.undo

    def carry_out(self, device: Device, killed_job: int | None = None) -> None:
        """`killed_job` is the job of a program that has just been killed, and may have set the driver."""
        try:
            # If neither we nor that program made these settings, the shell's line editor did. Keep them.
            is_ours = bool(self.ours) and device.settings() in self.ours
            if is_ours or (killed_job and device.foreground_group() == killed_job):
                device.apply(self.original)
            device.write(self.undo, urgent=True)
        except TerminalError:
            pass  # it has hung up


# Our side

_lock = RLock()
_tasks: Tasks = {}
_connection: _socket.socket | None = None
_child = 0  # the guardian's process id, if it is our child


def restore_on_death(key: int, plan: Plan, device: Device, own_lock: int | None, locks: list[int]) -> None:
    """Replace the plan under `key`. The guardian keeps the order among nested commands with the locks."""
    own = [] if own_lock is None else [own_lock]
    _assign(_RESTORE, key, (plan.fields(), bool(own)), [device.input, device.output, *own, *locks])


def cancel_restore(key: int) -> None:
    _assign(_RESTORE, key, None)


def kill_on_death(pid: int) -> None:
    _assign(_KILL, pid, os.getpgrp())


def cancel_kill(pid: int) -> None:
    _assign(_KILL, pid, None)


def remove_on_death(folder: str) -> None:
    _assign(_REMOVE, folder, True)


def remove_now(folder: str) -> None:
    folders.remove(folder)
    _assign(_REMOVE, folder, None)


def dismiss() -> None:
    """End the guardian, since this process is about to exit."""
    with _lock:
        if _connection is None:
            return
        if _tasks or not _child:
            try:
                _connection.shutdown(_socket.SHUT_WR)
                wait([_connection.fileno()], 1)
            except OSError:
                pass  # it is gone already
        _drop()


def _assign(kind: str, subject: object, details: object, descriptors: Sequence[int] = ()) -> None:
    """Give the guardian a task, and start it if need be. With no details, cancel the task."""
    key, task = (kind, subject), (details, descriptors)
    with _lock:
        if _tasks.get(key, (None, ())) == task:
            return
        if details is None:
            del _tasks[key]
        else:
            _tasks[key] = task
        if not _send({key: task}) and _tasks:
            _drop()
            with signals.Deferred():
                _start()
            _send(_tasks)


def _send(tasks: Tasks) -> bool:
    """Tell whether a guardian was there to take them."""
    if _connection is None:
        return False
    for key, (details, descriptors) in tasks.items():
        message = marshal.dumps((key, details))
        numbers = b"".join(fd.to_bytes(_INT_BYTES, sys.byteorder) for fd in descriptors)
        rights = [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, numbers)] if numbers else []
        size = len(message).to_bytes(_INT_BYTES, sys.byteorder)
        try:
            _connection.sendmsg([size, message], rights, getattr(_socket, "MSG_NOSIGNAL", 0))
        except OSError:
            return False
    return True


def _drop() -> None:
    global _connection, _child
    if _child:
        try:
            os.kill(_child, signal.SIGKILL)
        except OSError:
            pass  # it is gone already
        _reap(_child)
    if _connection:
        _connection.close()
    _connection, _child = None, 0


def _start() -> None:
    """If the system is out of processes or descriptors, we go on without a guardian."""
    global _connection, _child
    try:
        if signals.is_in_host_program():
            _connection = _start_detached(in_new_python=_has_interpreter())
        else:
            _connection, _child = _start_child()
    except OSError:
        pass


def _start_child() -> tuple[_socket.socket, int]:
    ours, theirs = _socket.socketpair()
    pid = system.fork()
    if pid == 0:
        _run(theirs.fileno())
    theirs.close()
    os.setpgid(pid, pid)  # there it is out of reach of `kill -9 %1`, even before it has first run
    return ours, pid


def _start_detached(*, in_new_python: bool) -> _socket.socket | None:
    """A host program may wait for all its children, so there the guardian is a grandchild.

    A fork would run the program's at-fork hooks, and keep a copy of its memory. So a new Python is preferred.
    """
    ours, theirs = _socket.socketpair()
    ours.setblocking(True)  # the program may have set a default timeout
    try:
        pid = _spawn_python(theirs.fileno()) if in_new_python else system.fork()
        if pid == 0:
            run_detached(theirs.fileno())
    finally:
        theirs.close()
    if not wait([ours.fileno()], _START_SECONDS):
        os.kill(pid, signal.SIGKILL)
    elif ours.recv(1):
        _reap(pid)
        return ours
    _reap(pid)
    ours.close()
    return _start_detached(in_new_python=False) if in_new_python else None


def _has_interpreter() -> bool:
    """In a frozen or an embedding program, `sys.executable` is that program, which must not run again."""
    path = sys.executable or ""
    is_python = os.path.basename(path).startswith(("python", "pypy")) and os.access(path, os.X_OK)
    return is_python and not hasattr(sys, "frozen")


def _spawn_python(connection: int) -> int:
    package = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    arguments = [sys.executable, "-I", "-S", "-B", "-c", _NEW_PYTHON_CODE, os.path.dirname(package)]
    actions: list[tuple[Any, ...]] = [(os.POSIX_SPAWN_DUP2, connection, _SOCKET_IN_NEW_PYTHON)]
    actions += [(os.POSIX_SPAWN_OPEN, fd, os.devnull, os.O_RDWR, 0) for fd in (0, 1, 2)]
    environment = {name: value for name, value in os.environ.items() if name}
    return os.posix_spawn(sys.executable, arguments, environment, file_actions=actions)


def _reap(pid: int) -> None:
    try:
        os.waitpid(pid, 0)
    except ChildProcessError:
        pass  # SIGCHLD is ignored, or other code has reaped it


def _after_fork() -> None:
    """The guardian is the parent's. It must see its socket close when the parent dies."""
    global _lock, _child
    _lock, _child = RLock(), 0
    _tasks.clear()
    _drop()


os.register_at_fork(after_in_child=_after_fork)


# The guardian's side


def run_detached(connection: int) -> NoReturn:
    """Leave a guardian behind that is no child of the program, and tell the program that it is ready."""
    try:
        os.setpgid(0, 0)
        if system.fork() == 0:
            os.chdir("/")
            os.write(connection, b"!")
            _run(connection)
    finally:
        os._exit(0)


def _run(connection: int) -> NoReturn:
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        system.close_all_but([connection])
        system.rename_process(b"tty-guardian")
        socket = _socket.socket(_socket.AF_UNIX, _socket.SOCK_STREAM, 0, connection)
        socket.setblocking(True)
        tasks = _receive_tasks(socket)
        killed_job = next((task.job for task in tasks.values() if task.job), None)
        for kind in (_KILL, _RESTORE, _REMOVE):
            for key, task in reversed(tasks.items()):
                if key[0] == kind:
                    task.carry_out(killed_job)
    finally:
        os._exit(0)


class _Task:
    """One task. It is parsed on arrival, because after a `kill -9` we must act before the shell does."""

    def __init__(self, kind: str, subject: Any, details: Any, descriptors: list[int]) -> None:
        self._kind = kind
        self._subject = subject
        self.job: int | None = details if kind == _KILL else None
        if kind == _RESTORE:
            fields, self._has_own_lock = details
            self._plan = Plan(*fields)
            self._device = Device(*descriptors[:2])
        self._locks = descriptors[2:]

    def carry_out(self, killed_job: int | None) -> None:
        if self._kind == _KILL:
            try:
                os.kill(self._subject, signal.SIGKILL)
            except OSError:
                pass  # it is gone already
        elif self._kind == _RESTORE:
            if self._has_own_lock:
                folders.lock(self._locks[0], exclusive=True)
            self._plan.carry_out(self._device, killed_job)
        else:
            folders.remove(self._subject)

    def close(self) -> None:
        if self._kind == _RESTORE:
            self._device.close()
        for fd in self._locks:
            os.close(fd)


def _receive_tasks(socket: _socket.socket) -> dict[tuple[str, Any], _Task]:
    """Return the tasks that are left when the socket closes."""
    tasks: dict[tuple[str, Any], _Task] = {}
    room = _socket.CMSG_SPACE(_MOST_DESCRIPTORS * _INT_BYTES)
    while True:
        try:
            size, rights, _, _ = socket.recvmsg(_INT_BYTES, room)
            message = socket.recv(int.from_bytes(size, sys.byteorder), _socket.MSG_WAITALL)
            key, details = marshal.loads(message)
        except (OSError, EOFError):
            return tasks
        descriptors = [fd for _, _, numbers in rights for fd in memoryview(numbers).cast("i")]
        if key in tasks:
            tasks[key].close()
        if details is None:
            tasks.pop(key, None)
        else:
            tasks[key] = _Task(key[0], key[1], details, descriptors)
