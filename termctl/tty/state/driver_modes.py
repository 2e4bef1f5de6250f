"""The driver's input modes, as pure functions from settings to settings. None touches output processing."""

from __future__ import annotations

from termctl.errors import UsageError
from termctl.tty.state.settings import CHARACTERS, IEXTEN_ACTS_ON_SINGLE_KEYS, OFLAG, Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

SIGNALS_AND_FLOW = "ISIG IXON"
_LINE_EDITING = "ICANON IEXTEN" if IEXTEN_ACTS_ON_SINGLE_KEYS else "ICANON"
_COOKED_EXTRAS = f"{SIGNALS_AND_FLOW} IEXTEN ICRNL"
_RAW_CLEARS = f"{_COOKED_EXTRAS} BRKINT PARMRK INLCR IGNCR ISTRIP"

_SANE_CHARACTERS = {
    "intr": "C",
    "quit": "\\",
    "erase": "?",
    "kill": "U",
    "eof": "D",
    "start": "Q",
    "stop": "S",
    "susp": "Z",
    "dsusp": "Y",
    "reprint": "R",
    "werase": "W",
    "lnext": "V",
    "discard": "O",
    "status": "T",
}


def line_mode(settings: Settings) -> str:
    """Return cooked, cbreak, halfdelay or raw."""
    if settings.has("ICANON"):
        return "cooked"
    if not settings.has("ISIG"):
        return "raw"
    return "halfdelay" if halfdelay_seconds(settings) else "cbreak"


def is_fully_raw(settings: Settings) -> bool:
    """Tell raw mode from cbreak mode with only the signal keys off. `line_mode` calls both raw."""
    return line_mode(settings) == "raw" and not (settings.has("ICRNL") and settings.has("IEXTEN"))


def halfdelay_seconds(settings: Settings) -> float | None:
    """Return the time after which a read gives up, if it does."""
    minimum, tenths = settings.timing
    if settings.has("ICANON") or minimum or not tenths:
        return None
    return tenths / 10


def unbuffered(settings: Settings) -> Settings:
    """Deliver each byte as it comes, and change nothing else."""
    return settings.turn(_LINE_EDITING, False).with_timing(1, 0)


def cbreak(settings: Settings, start: Settings | None = None) -> Settings:
    """Enter cbreak mode. From raw mode, also restore the flags that raw clears, as in `start` if given."""
    if line_mode(settings) == "raw":
        settings = noraw(settings, start)
    return unbuffered(settings)


def nocbreak(settings: Settings) -> Settings:
    return settings.turn(_LINE_EDITING, True)


def raw(settings: Settings) -> Settings:
    return unbuffered(settings).turn(_RAW_CLEARS, False)


def noraw(settings: Settings, start: Settings | None = None) -> Settings:
    if start is not None and not is_fully_raw(start):
        return nocbreak(settings).copy_flags(_RAW_CLEARS, start)
    return nocbreak(settings).turn(_COOKED_EXTRAS, True)


def check_tenths(tenths: int) -> int:
    if not isinstance(tenths, int) or not 1 <= tenths <= 255:
        raise UsageError(f"a half-delay is 1 to 255 tenths of a second, not {tenths}")
    return tenths


def halfdelay(settings: Settings, tenths: int, start: Settings | None = None) -> Settings:
    return cbreak(settings, start).with_timing(0, check_tenths(tenths))


def nohalfdelay(settings: Settings) -> Settings:
    return nocbreak(settings).with_timing(1, 0)


def cooked(settings: Settings) -> Settings:
    """Enter cooked mode from any line mode. If the signal keys are off, undo raw mode too."""
    return nohalfdelay(settings if settings.has("ISIG") else noraw(settings))


def signals(settings: Settings, on: bool) -> Settings:
    return settings.turn("ISIG", on)


def flow_control(settings: Settings, on: bool) -> Settings:
    return settings.turn("IXON", on)


def echo(settings: Settings, on: bool) -> Settings:
    return settings.turn("ECHO", on)


def meta(settings: Settings, on: bool) -> Settings:
    return settings.turn("CS8", True).turn("ISTRIP", False) if on else settings.turn("ISTRIP", True)


def has_meta(settings: Settings) -> bool:
    return settings.has("CS8") and not settings.has("ISTRIP")


def nl(settings: Settings, on: bool) -> Settings:
    return settings.turn("ICRNL", on)


def qiflush(settings: Settings, on: bool) -> Settings:
    return settings.turn("NOFLSH", not on)


_LINE_MODES: dict[str, Callable[[Settings], Settings]] = {
    "cbreak": cbreak,
    "nocbreak": nocbreak,
    "raw": raw,
    "noraw": noraw,
    "nohalfdelay": nohalfdelay,
    "cooked": cooked,
    "nocooked": cbreak,
}
SWITCHES = {
    "echo": echo,
    "meta": meta,
    "nl": nl,
    "qiflush": qiflush,
    "signals": signals,
    "flow_control": flow_control,
}


AT_ONCE = "at-once"  # the line mode of a read whose options name none


class Outer:
    """The driver settings of the commands that we run inside.

    `first` is what the outermost command found. `wanted` is what the innermost one has set.
    """

    def __init__(self, first: Settings, wanted: Settings) -> None:
        self.first = first
        self.wanted = wanted
        self.has_signals_off = not wanted.has("ISIG")


class Combination:
    """A line mode, by its function's name, and the switches that go with it. What is not named stays."""

    def __init__(
        self,
        line: str | None,
        switches: dict[str, bool],
        tenths: int = 0,
        characters: dict[str, int | None] | None = None,
    ) -> None:
        self.line = line
        self.switches = switches
        self.tenths = tenths
        self.characters = characters or {}

    def __call__(self, settings: Settings, outer: Outer | None = None) -> Settings:
        if self.line == AT_ONCE:
            settings = _for_a_read(settings, outer)
        elif outer:
            settings = self._nested_line_mode(settings, outer)
        else:
            settings = self._line_mode(settings)
        for name, on in self.switches.items():
            settings = SWITCHES[name](settings, on)
        return settings.with_characters(self.characters) if self.characters else settings

    def _line_mode(self, settings: Settings) -> Settings:
        if self.line == "halfdelay":
            return halfdelay(settings, self.tenths)
        return _LINE_MODES[self.line](settings) if self.line else settings

    def _nested_line_mode(self, settings: Settings, outer: Outer) -> Settings:
        """Enter the line mode inside another command, without turning on signal keys or flow control.

        If those are off here, someone turned them off on purpose. On leaving raw mode, they go back to what
        the outermost command found.
        """
        changed = self._line_mode(settings)
        if self.line in (None, "raw", "nocbreak", "nohalfdelay"):  # these do not leave raw mode
            return changed
        is_leaving_raw = is_fully_raw(settings) or self.line == "noraw"
        return changed.copy_flags(SIGNALS_AND_FLOW, outer.first if is_leaving_raw else settings)


def _for_a_read(settings: Settings, outer: Outer | None) -> Settings:
    """Ctrl-C must interrupt a read on a terminal that was left raw, unless an outer command wants it raw."""
    if not is_fully_raw(settings) or (outer and outer.has_signals_off):
        return unbuffered(settings)
    return cbreak(settings, outer.first if outer else None)


def quiet(settings: Settings) -> Settings:
    """What reading a reply needs: no line buffer and no echo."""
    return echo(unbuffered(settings), False)


def sane(settings: Settings) -> Settings:
    """What `stty sane` gives, with flow control on. Unlike the other modes, it repairs output too."""
    on = "CREAD BRKINT ICRNL IXON IMAXBEL OPOST ONLCR ISIG ICANON IEXTEN ECHO ECHOE ECHOK ECHOCTL ECHOKE"
    off = "IGNBRK PARMRK ISTRIP INLCR IGNCR IUCLC IXANY IXOFF XCASE ECHONL NOFLSH TOSTOP ECHOPRT FLUSHO"
    off += " EXTPROC"
    characters = {name: ord(letter) ^ 0x40 for name, letter in _SANE_CHARACTERS.items()}
    settings = settings.with_characters({name: characters.get(name) for name in CHARACTERS})
    return settings.with_fields({OFLAG: 0}).turn(on, True).turn(off, False).with_timing(1, 0)
