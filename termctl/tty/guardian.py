"""A small process that puts the terminal back if this one dies with no chance to, as by `kill -9`."""

from __future__ import annotations

import marshal
import os

from termctl.errors import TerminalError
from termctl.tty import signals, system
from termctl.tty.device import Device, wait
from termctl.tty.settings import Settings
from termctl.tty.signals import signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


_SIZE_BYTES = 4
_DISMISSAL = bytes(_SIZE_BYTES)


def remove_folder(folder: str) -> None:
    """It moves first, so that nobody adds to it by its name meanwhile."""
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
        pass  # someone else has


class Plan:
    """On our death: restore `original` if the driver is as one of `ours`, end `child`, send `undo`, and
    remove `folder`.
    """

    def __init__(
        self,
        original: Settings | None = None,
        ours: Sequence[Settings] = (),
        undo: bytes = b"",
        child: int = 0,
        folder: str | None = None,
    ) -> None:
        self.original = original
        self.ours = ours
        self.undo = undo
        self.child = child
        self.folder = folder

    def carry_out(self, device: Device) -> None:
        try:
            # Other settings than ours are those of the shell's line editor, which must keep them.
            if self.original and device.settings() in self.ours:
                device.apply(self.original)
        except TerminalError:
            pass  # it has hung up
        try:
            if self.child:
                os.kill(self.child, signal.SIGKILL)
        except OSError:
            pass  # it is gone already
        try:
            device.write(self.undo, urgent=True)
        finally:
            if self.folder:
                remove_folder(self.folder)

    def to_bytes(self) -> bytes:
        fields = vars(self) | {"original": list(self.original or ()), "ours": [*map(list, self.ours)]}
        return marshal.dumps(fields)

    @classmethod
    def from_bytes(cls, data: bytes) -> Plan:
        fields = marshal.loads(data)
        fields["original"] = Settings(fields["original"]) or None
        fields["ours"] = [*map(Settings, fields["ours"])]
        return cls(**fields)


class Guardian:
    """Reads plans from a pipe, and carries out the last when the pipe closes. Call with signals deferred.

    In a host program it is a grandchild, since the program may wait for all its children.
    """

    def __init__(self, device: Device) -> None:
        self._device = device
        self._child = 0
        self._plans: tuple[int, ...] = ()
        self._life = -1  # a pipe that ends when the guardian does

    def brief(self, plan: Plan) -> None:
        if not self._is_alive():
            self.dismiss()
            if not self._start():
                return
        data = plan.to_bytes()
        os.write(self._plans[1], len(data).to_bytes(_SIZE_BYTES, "big") + data)

    def dismiss(self) -> None:
        if self._child:
            if self._is_alive():
                os.kill(self._child, signal.SIGKILL)
            _reap(self._child)
        elif self._is_alive():
            os.write(self._plans[1], _DISMISSAL)
            wait([self._life], 1)
        self.disown()

    def disown(self) -> None:
        for fd in (*self._plans, self._life) if self._plans else ():
            os.close(fd)
        self._child, self._plans, self._life = 0, (), -1

    def _is_alive(self) -> bool:
        return bool(self._plans) and not wait([self._life], 0)

    def _start(self) -> bool:
        plans = os.pipe()  # we keep the reading end too, so that a write can never raise SIGPIPE
        life, lives = os.pipe()
        is_detached = signals.is_in_host_program()
        try:
            pid = system.fork()
        except OSError:  # out of processes: go on without
            pid = -1
        if pid == 0:
            try:
                os.setpgid(0, 0)
                if not is_detached or system.fork() == 0:
                    _keep_watch(self._device, plans[0], lives)
            finally:
                os._exit(0)
        os.close(lives)
        self._plans, self._life = plans, life
        if pid < 0:
            self.disown()
        elif is_detached:
            _reap(pid)
        else:
            self._child = pid
            _put_in_own_group(pid)
        return pid > 0


def _put_in_own_group(pid: int) -> None:
    """There it is out of reach of `kill -9 %1`, even before it has first run."""
    try:
        os.setpgid(pid, pid)
    except OSError:
        pass  # it is gone already


def _reap(pid: int) -> None:
    try:
        os.waitpid(pid, 0)
    except ChildProcessError:
        pass  # SIGCHLD is ignored, or someone else has


def _keep_watch(device: Device, plans: int, life: int) -> None:
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    system.close_all_but([plans, life, device.input, device.output])
    system.rename_process(b"tty-guardian")
    # The shell learns of the death when we do, and zsh keeps what it finds. So all is made ready before.
    plan = Plan()
    with open(plans, "rb") as pipe:
        while size := pipe.read(_SIZE_BYTES):
            if size == _DISMISSAL:
                return
            plan = Plan.from_bytes(pipe.read(int.from_bytes(size, "big")))
            os.isatty(device.input)  # the first call on the driver after a fork is slow
        plan.carry_out(device)
