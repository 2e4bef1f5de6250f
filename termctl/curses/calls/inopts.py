"""The input options (curs_inopts)."""

from termctl.curses.calls import state
from termctl.curses.constants import ERR, OK
from termctl.curses.screen.screen import Screen
from termctl.curses.screen.window import Window
from termctl.tty.state import driver_modes
from termctl.tty.state.emulator_modes import KEYPAD, META


def _set_on_screen(option: str, value: object) -> int:
    return state.on_screen(lambda screen: setattr(screen, option, value))


def _set_on_window(win: Window | None, option: str, value: object) -> int:
    return state.on_window(win, lambda window, _: setattr(window, option, value))


def cbreak() -> int:
    """Deliver each key at once. It overrides raw and half-delay mode."""
    return state.on_driver(lambda driver: driver.cbreak())


def nocbreak() -> int:
    """Deliver a line at a time. It also leaves half-delay mode."""
    return state.on_driver(lambda driver: driver.nocbreak())


def raw() -> int:
    """Deliver each key at once, with no signals, flow control or translation."""
    return state.on_driver(lambda driver: driver.raw())


def noraw() -> int:
    """Leave raw mode: deliver a line at a time, with signals and flow control."""
    return state.on_driver(lambda driver: driver.noraw())


def halfdelay(tenths: int) -> int:
    """As cbreak, and a read gives ERR after 1 to 255 tenths of a second."""
    return state.on_driver(lambda driver: driver.cbreak(tenths)) if 1 <= tenths <= 255 else ERR


def echo() -> int:
    """Have getch write what it reads into the window. The driver's own echo stays off."""
    return _set_on_screen("echo", True)


def noecho() -> int:
    """Have getch write nothing into the window."""
    return _set_on_screen("echo", False)


def nl() -> int:
    """Have getch return 10 for Enter, outside raw mode."""
    return _set_on_screen("nl", True)


def nonl() -> int:
    """Have getch return 13 for Enter."""
    return _set_on_screen("nl", False)


def _flush_on_interrupt(on: bool) -> int:
    return state.on_driver(lambda driver: driver.change(lambda settings: driver_modes.qiflush(settings, on)))


def intrflush(win: Window | None, bf: bool) -> int:
    """Have the interrupt keys discard the driver's queues, or not. It acts on the terminal."""
    return ERR if win is None else _flush_on_interrupt(bf)


def qiflush() -> None:
    """Have the interrupt keys discard the driver's queues."""
    _flush_on_interrupt(True)


def noqiflush() -> None:
    """Have the interrupt keys leave the driver's queues alone."""
    _flush_on_interrupt(False)


def keypad(win: Window | None, bf: bool) -> int:
    """Have reads on this window return one KEY_ code for a function key."""

    def switch(window: Window, screen: Screen) -> None:
        window.uses_keypad = bool(bf)
        screen.switch(KEYPAD, window.uses_keypad)

    return state.on_window(win, switch)


def meta(win: Window | None, bf: bool) -> int:
    """Have getch return eight bits of each byte, or seven. It acts on the terminal."""

    def switch(_: Window, screen: Screen) -> None:
        screen.meta = bool(bf)
        # getch drops the eighth bit itself, so the driver is only ever made to deliver more.
        if bf and screen.driver and driver_modes.meta(screen.driver.program, True) != screen.driver.program:
            screen.driver.change(lambda settings: driver_modes.meta(settings, True))
        screen.switch(META, screen.meta)

    return state.on_window(win, switch)


def nodelay(win: Window | None, bf: bool) -> int:
    """Have reads on this window give ERR at once when no key is waiting."""
    return _set_on_window(win, "delay", 0 if bf else -1)


def notimeout(win: Window | None, bf: bool) -> int:
    """Have reads on this window wait for the rest of a sequence without limit."""
    return _set_on_window(win, "waits_for_sequences", bool(bf))


def timeout(delay: int) -> None:
    """As `wtimeout`, on stdscr."""
    wtimeout(state.stdscr(), delay)


def wtimeout(win: Window | None, delay: int) -> None:
    """Have reads on this window wait `delay` milliseconds, or for ever if it is negative."""
    _set_on_window(win, "delay", delay)


def typeahead(fd: int) -> int:
    """Have updates give way to input on `fd`, or to none if it is -1."""
    return _set_on_screen("typeahead_fd", fd)


def set_escdelay(ms: int) -> int:
    """Set how many milliseconds a read waits for the rest of a sequence."""
    if ms < 0:
        return ERR
    state.setup.escape_delay = ms
    _set_on_screen("escape_delay", ms)
    return OK


def get_escdelay() -> int:
    """Return how many milliseconds a read waits for the rest of a sequence."""
    return (state.screen or state.setup).escape_delay


def is_cbreak() -> int:
    """Return 1 if keys are delivered at once, 0 if not, and ERR with no screen."""
    return ERR if state.screen is None else int(bool(state.screen.driver and state.screen.driver.is_cbreak))


def is_raw() -> int:
    """Return 1 in raw mode, 0 in any other, and ERR with no screen."""
    return ERR if state.screen is None else int(bool(state.screen.driver and state.screen.driver.is_raw))


def is_echo() -> int:
    """Return 1 if getch echoes, 0 if not, and ERR with no screen."""
    return ERR if state.screen is None else int(state.screen.echo)


def is_nl() -> int:
    """Return 1 if getch turns Enter into 10, 0 if not, and ERR with no screen."""
    return ERR if state.screen is None else int(state.screen.nl)


def is_keypad(win: Window | None) -> bool:
    """Tell whether reads on this window give KEY_ codes."""
    return win is not None and win.uses_keypad


def is_nodelay(win: Window | None) -> bool:
    """Tell whether reads on this window never wait."""
    return win is not None and win.delay == 0


def is_notimeout(win: Window | None) -> bool:
    """Tell whether reads on this window wait for the rest of a sequence without limit."""
    return win is not None and win.waits_for_sequences


def wgetdelay(win: Window | None) -> int:
    """Return how many milliseconds reads on this window wait; negative means for ever."""
    return win.delay if win else 0
