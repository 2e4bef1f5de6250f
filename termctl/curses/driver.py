"""A screen's tty modes: the shell's, the program's, and the way between them."""

from collections.abc import Callable

from termctl.tty import modes, signals
from termctl.tty.lease import Lease
from termctl.tty.settings import OSPEED, Settings, speeds


class Driver:
    """Each mode is the one in `tty.modes`, with what ncurses adds: it translates CR and LF itself."""

    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self.shell = lease.device.settings()
        self.program = self.shell.turn("ECHO ECHONL INLCR IGNCR ONLCR", False)
        self.in_force = self.program  # the last that the program asked for, even while it is away
        self.saved: Settings | None = None
        self.halfdelay = 0
        self._translates = False  # whether the driver would turn CR into LF, were it not raw

    @property
    def baud(self) -> int:
        return speeds().get(self.shell[OSPEED], 0)

    @property
    def is_cbreak(self) -> bool:
        return not self.in_force.has("ICANON")

    @property
    def is_raw(self) -> bool:
        return self.in_force == modes.raw(self.in_force)

    def apply(self, settings: Settings) -> None:
        """Set the driver, without defining any mode."""
        with signals.Deferred():
            self._lease.change(lambda _: settings)
            self._lease.return_to(self.shell)

    def restore(self, settings: Settings) -> None:
        self.apply(settings)
        self.in_force = settings

    def save(self) -> None:
        self.saved = self._lease.device.settings()

    def define_program_mode(self) -> None:
        self.program = self.in_force = self._lease.device.settings()
        if not self.is_raw:
            self._translates = self.program.has("ICRNL")

    def define_shell_mode(self) -> None:
        self.shell = self._lease.device.settings()
        self._lease.return_to(self.shell)

    def change(self, mode: Callable[[Settings], Settings]) -> None:
        self.restore(settings := mode(self.program))
        self.program = settings

    def cbreak(self, halfdelay: int = 0) -> None:
        def mode(settings: Settings) -> Settings:
            if not settings.has("ISIG"):
                settings = settings.copy_flags(modes.SIGNALS_AND_FLOW, self.shell)
            return modes.nl(modes.unbuffered(settings), False)

        self.change(mode)
        self.halfdelay, self._translates = halfdelay, False

    def nocbreak(self) -> None:
        self.change(lambda settings: modes.nl(modes.nocbreak(settings), True))
        self.halfdelay, self._translates = 0, True

    def raw(self) -> None:
        self.change(modes.raw)
        self.halfdelay = 0

    def noraw(self) -> None:
        def mode(settings: Settings) -> Settings:
            cooked = modes.noraw(settings, self.shell).turn(modes.SIGNALS_AND_FLOW, True)
            return modes.nl(cooked.turn("INLCR IGNCR", False), self._translates)

        self.change(mode)
        self.halfdelay = 0
