"""A screen's tty driver settings: the shell's mode, the program's mode, and switching between them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from termctl.tty.restore.stack import ModeStack
from termctl.tty.state import driver_modes
from termctl.tty.state.settings import OSPEED, Settings, speeds
from termctl.tty.system import signals
from termctl.tty.system.signals import SIGNAL_KEYS, signal

_LONGEST_LINE = 4096


class Driver:
    """Sets the modes of `driver_modes`, but leaves CR and LF translation to curses, as ncurses does."""

    def __init__(self, stack: ModeStack) -> None:
        self._stack = stack
        self.shell = stack.device.settings()
        self.program = self.shell.turn("ECHO ECHONL INLCR IGNCR ONLCR", False)
        self.in_force = self.program  # the program's latest settings, remembered even after `endwin`
        self.saved: Settings | None = None
        self.halfdelay = 0
        self._translates = False  # whether `noraw` should turn ICRNL back on
        self._borrowed: Settings | None = None  # the driver's settings while we do the line editing
        # Whether input was waiting when ICANON came on. Linux delivers such input as a finished line.
        self._has_closed_input = False

    @property
    def baud(self) -> int:
        return speeds().get(self.shell[OSPEED], 0)

    @property
    def is_cbreak(self) -> bool:
        return not self.in_force.has("ICANON")

    @property
    def is_raw(self) -> bool:
        return self.in_force == driver_modes.raw(self.in_force)

    def apply(self, settings: Settings) -> None:
        """Apply settings to the tty driver, without recording them as the program's or the shell's mode."""
        with signals.Deferred():
            device = self._stack.device
            was_cooked = device.settings().has("ICANON")
            self._stack.change(lambda state: state.with_driver(settings))
            self._stack.return_to(self.shell)
            self._borrowed = None
            if settings.has("ICANON") and not was_cooked:
                self._has_closed_input = device.has_input()

    def finished_line(self) -> bytes | None:
        """Return a line that the driver has edited, if one waits, with the character that ended it."""
        device = self._stack.device
        settings = device.settings()
        if not settings.has("ICANON") or self._has_closed_input:
            return None
        line = device.read(_LONGEST_LINE)
        ends = (0x0A, settings.character("eol"), settings.character("eol2"))
        if line is None or (line and line[-1] in ends):
            return line
        end_of_file = settings.character("eof")
        return line + bytes([end_of_file]) if end_of_file else line

    def borrow_editing(self) -> None:
        """Make the driver deliver each byte at once, so that we can do the editing of cooked mode."""
        if self._stack.device.settings() != self._borrowed:
            ignored = self.ignored_signal_keys()
            names = [name for name in SIGNAL_KEYS if self.in_force.character(name) in ignored]
            self.apply(driver_modes.unbuffered(self.in_force).with_characters(dict.fromkeys(names)))
            self._borrowed = self._stack.device.settings()

    def return_editing(self) -> None:
        if self._stack.device.settings() == self._borrowed:
            self.apply(self.in_force)

    def ignored_signal_keys(self) -> dict[int, int]:
        """Map the byte of each signal key to its signal, for the signals that this process ignores.

        An ignored signal never reaches us, so we have to read those keys as input to notice them.
        """
        return {
            byte: number
            for name, number in SIGNAL_KEYS.items()
            if self.in_force.has("ISIG")
            and (byte := self.in_force.character(name))
            and signal.getsignal(number) == signal.SIG_IGN
        }

    @contextmanager
    def single_keys(self) -> Iterator[None]:
        """Use cbreak mode with no half-delay for the length of a `with` block. Raw mode is left as it is."""
        program, in_force, halfdelay, translates = (
            self.program,
            self.in_force,
            self.halfdelay,
            self._translates,
        )
        if not self.is_raw:
            self.cbreak()
        try:
            yield
        finally:
            # Keep NOFLSH as it is now, because a signal handler may have called `qiflush` or `noqiflush`.
            self.restore(in_force.copy_flags("NOFLSH", self.in_force))
            self.program = program.copy_flags("NOFLSH", self.program)
            self.halfdelay, self._translates = halfdelay, translates

    def _current(self) -> Settings:
        settings = self._stack.device.settings()
        return self.in_force if settings == self._borrowed else settings

    def restore(self, settings: Settings) -> None:
        self.apply(settings)
        self.in_force = settings

    def save(self) -> None:
        self.saved = self._current()

    def define_program_mode(self) -> None:
        self.program = self.in_force = self._current()
        if not self.is_raw:
            self._translates = self.program.has("ICRNL")

    def define_shell_mode(self) -> None:
        self.shell = self._stack.device.settings()
        self._stack.return_to(self.shell)

    def change(self, mode: Callable[[Settings], Settings]) -> None:
        self.restore(settings := mode(self.program))
        self.program = settings

    def cbreak(self, halfdelay: int = 0) -> None:
        def mode(settings: Settings) -> Settings:
            if not settings.has("ISIG"):
                settings = settings.copy_flags(driver_modes.SIGNALS_AND_FLOW, self.shell)
            return driver_modes.nl(driver_modes.unbuffered(settings), False)

        self.change(mode)
        self.halfdelay, self._translates = halfdelay, False

    def nocbreak(self) -> None:
        self.change(lambda settings: driver_modes.nl(driver_modes.nocbreak(settings), True))
        self.halfdelay, self._translates = 0, True

    def raw(self) -> None:
        self.change(driver_modes.raw)
        self.halfdelay = 0

    def noraw(self) -> None:
        def mode(settings: Settings) -> Settings:
            cooked = driver_modes.noraw(settings, self.shell).turn(driver_modes.SIGNALS_AND_FLOW, True)
            return driver_modes.nl(cooked.turn("INLCR IGNCR", False), self._translates)

        self.change(mode)
        self.halfdelay = 0
