"""A small process that puts the terminal back if this one dies with no chance to, as by `kill -9`."""

from __future__ import annotations

import marshal
import os
import termios

from termctl.tty.device import Device
from termctl.tty.settings import Settings
from termctl.tty.signals import signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_PLAN_SIZE = 2048


class Plan:
    """On our death: restore `original` if the driver is as one of `ours`, end `child`, and send `undo`."""

    def __init__(
        self,
        original: Settings | None = None,
        ours: Sequence[Settings] = (),
        undo: bytes = b"",
        child: int = 0,
    ) -> None:
        self.original = original
        self.ours = ours
        self.undo = undo
        self.child = child

    def to_bytes(self) -> bytes:
        fields = vars(self) | {"original": list(self.original or ()), "ours": [*map(list, self.ours)]}
        return marshal.dumps(fields).ljust(_PLAN_SIZE)

    @classmethod
    def from_bytes(cls, data: bytes) -> Plan:
        fields = marshal.loads(data)
        fields["original"] = Settings(fields["original"]) or None
        fields["ours"] = [*map(Settings, fields["ours"])]
        return cls(**fields)


class Guardian:
    """Reads plans from a pipe, and carries out the last when the pipe closes. Call with signals deferred."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._pid = 0
        self._pipe: tuple[int, ...] = ()

    def brief(self, plan: Plan) -> None:
        if not self._is_alive():
            self.disown()
            if not self._start():
                return
        os.write(self._pipe[1], plan.to_bytes())

    def dismiss(self) -> None:
        if self._is_alive():
            os.kill(self._pid, signal.SIGKILL)
            self._reap(0)
        self.disown()

    def disown(self) -> None:
        for fd in self._pipe:
            os.close(fd)
        self._pid, self._pipe = 0, ()

    def _is_alive(self) -> bool:
        return bool(self._pid) and not self._reap(os.WNOHANG)

    def _reap(self, options: int) -> bool:
        try:
            return os.waitpid(self._pid, options)[0] != 0
        except ChildProcessError:
            return True

    def _start(self) -> bool:
        pipe = os.pipe()  # we keep the reading end too, so that a write can never raise SIGPIPE
        try:
            pid = os.fork()
        except OSError:  # out of processes: go on without
            pid = -1
        if pid == 0:
            try:
                _keep_watch(self._device, pipe[0])
            finally:
                os._exit(0)
        self._pid, self._pipe = pid, pipe
        if pid < 0:
            self.disown()
            return False
        try:
            os.setpgid(pid, pid)  # out of reach of `kill -9 %1`
        except OSError:
            pass  # it is gone already
        return True


def _keep_watch(device: Device, plans: int) -> None:
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    first = 0
    for kept in sorted({plans, device.input, device.output}):
        if first < kept:
            os.closerange(first, kept)
        first = kept + 1
    os.closerange(first, max(os.sysconf("SC_OPEN_MAX"), first + 1))
    try:
        with open("/proc/self/comm", "wb") as name:  # out of reach of `pkill -9 termctl`
            name.write(b"tty-guardian")
    except OSError:
        pass

    _carry_out_last_plan(device, plans)


def _carry_out_last_plan(device: Device, plans: int) -> None:
    """The shell learns of the death when we do, and zsh keeps what it finds. So all is made ready before."""
    plan = Plan()
    original, ours = None, []
    fd = device.control or device.input
    while data := os.read(plans, _PLAN_SIZE):
        plan = Plan.from_bytes(data)
        original = plan.original.to_termios() if plan.original else None
        ours = [settings.to_termios() for settings in plan.ours]
        os.isatty(fd)  # the first call on the driver after a fork is slow
    try:
        # Other settings than ours are those of the shell's line editor, which must keep them.
        if original and termios.tcgetattr(fd) in ours:
            termios.tcsetattr(fd, termios.TCSANOW, original)
    except termios.error:
        pass  # it has hung up
    try:
        if plan.child:
            os.kill(plan.child, signal.SIGKILL)
    except OSError:
        pass  # it is gone already
    device.write(plan.undo, urgent=True)
