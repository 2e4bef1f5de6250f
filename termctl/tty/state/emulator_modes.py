"""The table of the terminal emulator's modes.

A mode that is listed here can be entered, restored, traced, diagnosed and repaired.
"""

from __future__ import annotations

from termctl.terminfo.entry import Entry
from termctl.terminfo.padding import unpadded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    Value = int | tuple[int, ...] | None  # most modes are simply True or False
    Values = Mapping["Mode", Value]

UNKNOWN = None  # the value of a mode that another program may have changed
SAVE_CURSOR, RESTORE_CURSOR = b"\x1b7", b"\x1b8"


class Mode:
    """One setting of the emulator. A subclass knows which bytes change it.

    `name` is what `trace` calls it; several modes may share one. `usual` is its value at a shell's prompt.
    `symptom` is what `doctor` calls any other value.
    """

    def __init__(self, name: str, symptom: str = "", usual: Value = False) -> None:
        self.name = name
        self.symptom = symptom
        self.usual = usual

    def sequence(self, value: Value, entry: Entry) -> bytes:
        """Return the bytes that give the mode this value."""
        raise NotImplementedError

    def leave(self, now: Value, wanted: Value, entry: Entry) -> bytes:
        """Return the part of a change that goes back to the usual value."""
        return self.sequence(wanted, entry) if wanted == self.usual else b""

    def enter(self, now: Value, wanted: Value, entry: Entry) -> bytes:
        """Return the part of a change that goes away from the usual value."""
        return b"" if wanted == self.usual else self.sequence(wanted, entry)


class FixedMode(Mode):
    """A mode with the same bytes on every terminal. `sequences` has them by value, the usual one first."""

    def __init__(self, name: str, symptom: str, sequences: dict[Value, bytes]) -> None:
        super().__init__(name, symptom, usual=next(iter(sequences)))
        self._sequences = sequences

    def sequence(self, value: Value, entry: Entry) -> bytes:
        return self._sequences[value]


class TerminfoMode(Mode):
    """A mode whose bytes come from terminfo. `capabilities` has one for each value, the usual one first."""

    def __init__(self, name: str, capabilities: dict[Value, str]) -> None:
        super().__init__(name, usual=next(iter(capabilities)))
        self.capabilities = capabilities

    def sequence(self, value: Value, entry: Entry) -> bytes:
        return unpadded(entry, self.capabilities[value])


class NumberedMode(Mode):
    """An ANSI or DEC mode, which is on or off. A terminal can be asked for its value."""

    def __init__(
        self, number: str, name: str, symptom: str, *, usual: bool = False, tmux_flag: str | None = None
    ) -> None:
        super().__init__(name, symptom, usual)
        self.number = number  # a DEC mode has `?` before it
        self.tmux_flag = tmux_flag  # older tmux answers no query, but has this format

    def sequence(self, value: Value, entry: Entry) -> bytes:
        return f"\x1b[{self.number}{'h' if value else 'l'}".encode()

    @property
    def query(self) -> bytes:
        return f"\x1b[{self.number}$p".encode()


class _NumberPad(NumberedMode):
    def sequence(self, value: Value, entry: Entry) -> bytes:
        """More terminals know the older form, so both are sent."""
        return super().sequence(value, entry) + (b"\x1b=" if value else b"\x1b>")


class _ModifyOtherKeys(Mode):
    """xterm's modifyOtherKeys. The mode's value is its level."""

    def sequence(self, value: Value, entry: Entry) -> bytes:
        return f"\x1b[>4;{value}m".encode() if value else b"\x1b[>4m"


class KittyStack(Mode):
    """The kitty keyboard protocol keeps a stack of flags.

    The top entry is in force. The bottom one is never popped.
    """

    def __init__(self) -> None:
        super().__init__("protocol", "the kitty keyboard protocol", usual=(0,))

    def leave(self, now: Value, wanted: Value, entry: Entry) -> bytes:
        if now is UNKNOWN:  # a terminal without the protocol may take these for "restore the cursor"
            return SAVE_CURSOR + b"\x1b[<99u\x1b[=0u" + RESTORE_CURSOR
        old, new = as_stack(now), as_stack(wanted)
        pops = len(old) - _shared_depth(old, new)
        pop = {0: b"", 1: b"\x1b[<u"}.get(pops, b"\x1b[<%du" % pops)
        return pop if old[0] == new[0] else pop + b"\x1b[=%du" % new[0]

    def enter(self, now: Value, wanted: Value, entry: Entry) -> bytes:
        old, new = as_stack(now), as_stack(wanted)
        return b"".join(b"\x1b[>%du" % flags for flags in new[_shared_depth(old, new) :])


def as_stack(value: Value) -> tuple[int, ...]:
    return value if isinstance(value, tuple) else (0,)


def _shared_depth(one: tuple[int, ...], other: tuple[int, ...]) -> int:
    """Return how many entries need no pop."""
    depth = min(len(one), len(other))
    while depth > 1 and one[:depth] != other[:depth]:
        depth -= 1
    return depth


ATTRIBUTES = FixedMode("attributes", "", {False: b"\x1b[m"})
LINE_DRAWING = FixedMode("line-drawing", "line-drawing characters", {False: b"\x1b(B\x0f", True: b"\x1b(0"})
SECOND_CHARACTER_SET = FixedMode("second-character-set", "", {False: b"\x1b)B"})
WRAP = NumberedMode("?7", "wrap", "no line wrap", usual=True, tmux_flag="wrap_flag")
ORIGIN = NumberedMode("?6", "origin", "origin mode", tmux_flag="origin_flag")
SCROLL_REGION = FixedMode(
    "scroll-region", "a scrolling region", {False: SAVE_CURSOR + b"\x1b[r" + RESTORE_CURSOR}
)

# A program rarely leaves these behind, and they are put back only by `reset`, or once `trace` has seen them.
# The first bytes end a string or a sequence that was left open, and leave printer and VT52 mode.
_BACK_TO_NORMAL = b"\x18\x1b\\\x1b[4i\x1b<"
OPEN_SEQUENCE = FixedMode("unfinished-sequence", "", {False: _BACK_TO_NORMAL})
PRINTER = FixedMode("printer", "", {False: _BACK_TO_NORMAL})
VT52 = FixedMode("vt52", "", {False: _BACK_TO_NORMAL})
LINK = FixedMode("link", "", {False: b"\x1b]8;;\x1b\\"})
LATIN_1 = FixedMode("latin-1", "", {False: b"\x1b%G"})
EIGHT_BIT_CONTROLS = FixedMode("eight-bit-controls", "", {False: b"\x1b F"})
RARE_MODES = {mode.name: mode for mode in (OPEN_SEQUENCE, PRINTER, VT52, LINK, LATIN_1, EIGHT_BIT_CONTROLS)}

MAIN_KITTY_STACK, ALTERNATE_KITTY_STACK = KittyStack(), KittyStack()  # each screen has its own
MODIFY_OTHER_KEYS = _ModifyOtherKeys("protocol", "modifyOtherKeys", usual=0)

ALTERNATE_SCREEN = NumberedMode("?1049", "alt-screen", "the alternate screen", tmux_flag="alternate_on")
OLDER_SCREENS = [NumberedMode(number, "alt-screen", "the alternate screen") for number in ("?47", "?1047")]
TERMINFO_SCREEN = TerminfoMode("alt-screen", {False: "rmcup", True: "smcup"})
SCREENS = [ALTERNATE_SCREEN, *OLDER_SCREENS, TERMINFO_SCREEN]  # the ways to the alternate screen

CURSOR = NumberedMode("?25", "cursor", "a hidden cursor", usual=True, tmux_flag="cursor_flag")
TERMINFO_CURSOR = TerminfoMode("cursor", {1: "cnorm", 0: "civis", 2: "cvvis"})  # the numbers of `curs_set`
TERMINFO_ATTRIBUTES = TerminfoMode("attributes", {False: "sgr0"})

# On most terminals, terminfo's keypad mode consists of the two DEC modes.
KEYPAD = TerminfoMode("keypad", {False: "rmkx", True: "smkx"})
CURSOR_KEYS = NumberedMode("?1", "keypad", "keypad mode", tmux_flag="keypad_cursor_flag")
NUMBER_PAD = _NumberPad("?66", "keypad", "keypad mode", tmux_flag="keypad_flag")
META = TerminfoMode("meta", {False: "rmm", True: "smm"})

# Some terminals are set up with these changed, so only `reset` puts them back unasked.
_SOMETIMES_A_CHOICE = [
    NumberedMode("12", "send-receive", "local echo", usual=True),
    NumberedMode("20", "newline", "newline mode"),
    NumberedMode("?5", "reverse-video", "reverse video"),
]

# Modes are entered in this order, and left in the reverse order. Modes that are a user's preference, such as
# what Backspace and Alt send, are not here.
MODES: list[Mode] = [
    # Leaving the alternate screen restores a saved cursor, and these with it. So they are put back last.
    TERMINFO_ATTRIBUTES,
    ATTRIBUTES,
    LINE_DRAWING,
    SECOND_CHARACTER_SET,
    WRAP,
    ORIGIN,
    SCROLL_REGION,
    MAIN_KITTY_STACK,
    *SCREENS,
    CURSOR,
    TERMINFO_CURSOR,
    ALTERNATE_KITTY_STACK,
    MODIFY_OTHER_KEYS,
    CURSOR_KEYS,
    NUMBER_PAD,
    KEYPAD,
    META,
    NumberedMode("2", "keyboard-lock", "a locked keyboard"),
    NumberedMode("4", "insert", "insert mode", tmux_flag="insert_flag"),
    *_SOMETIMES_A_CHOICE,
    NumberedMode("?69", "side-margins", "side margins"),
    NumberedMode("?1000", "mouse", "mouse reports", tmux_flag="mouse_any_flag"),
    *(NumberedMode(f"?{number}", "mouse", "mouse reports") for number in (9, 1001, 1002, 1003)),
    *(NumberedMode(f"?{n}", "mouse-encoding", "a mouse encoding") for n in (1005, 1006, 1015, 1016)),
    NumberedMode("?2004", "paste", "bracketed paste"),
    NumberedMode("?1004", "focus", "focus reports"),
    *(NumberedMode(f"?{n}", "readline-mouse", "xterm's readline mouse") for n in (2001, 2002, 2003)),
    *(NumberedMode(f"?{number}", "paste-quoting", "xterm's paste quoting") for number in (2005, 2006)),
    NumberedMode("?2026", "synchronized-output", "synchronized output"),
    NumberedMode("?2031", "theme-reports", "colour scheme reports"),
    NumberedMode("?2048", "resize-reports", "in-band resize reports"),
    NumberedMode("?5522", "paste-events", "paste events"),
    NumberedMode("?9001", "win32-input", "win32-input-mode"),
]
BY_NUMBER = {mode.number: mode for mode in MODES if isinstance(mode, NumberedMode)}
QUERIED_MODES = [mode for mode in BY_NUMBER.values() if mode not in OLDER_SCREENS]

# What termctl's options ask for.
REPORTS: dict[str, Values] = {
    "mouse": {BY_NUMBER["?1000"]: True, BY_NUMBER["?1002"]: True, BY_NUMBER["?1006"]: True},
    "paste": {BY_NUMBER["?2004"]: True},
    "focus": {BY_NUMBER["?1004"]: True},
}
# Each protocol's kitty flags, and its level of modifyOtherKeys.
# The flags 1 and 4 tell chords apart, and give the key's place in the US layout.
PROTOCOLS = {"kitty": (5, 0), "kitty-all": (31, 0), "modify-other-keys": (0, 2)}
PROTOCOL_CHOICES = ("legacy", "auto", *PROTOCOLS)
PROTOCOL_MODES = [MAIN_KITTY_STACK, ALTERNATE_KITTY_STACK, MODIFY_OTHER_KEYS]


def usual_tab_stops(columns: int) -> bytes:
    """Return what sets a tab stop every eight columns."""
    return SAVE_CURSOR + b"\r\x1b[3g" + b"\x1b[8C\x1bH" * ((columns - 1) // 8) + RESTORE_CURSOR


def speaks_ansi(entry: Entry) -> bool:
    return entry.name != "dumb" and b"\x1b[" in entry.strings.get("cup", b"\x1b[")


def keys_need_keypad(entry: Entry) -> bool:
    """Tell whether keys may send nothing without `smkx`. DEC's two modes only change what they send."""
    rest = unpadded(entry, "smkx")
    for dec_mode in (b"\x1b[?1h", b"\x1b[?1l", b"\x1b=", b"\x1b>", b"\x1b[?66h"):
        rest = rest.replace(dec_mode, b"")
    return bool(rest)


def screen_values(entry: Entry, *, alt_screen: bool, hide_cursor: bool) -> Values:
    """Terminfo's sequences often do more, such as stop the cursor's blinking, so ANSI's are preferred."""
    values: dict[Mode, Value] = {}
    if alt_screen:
        values[ALTERNATE_SCREEN if speaks_ansi(entry) else TERMINFO_SCREEN] = True
    if hide_cursor:
        values[CURSOR if speaks_ansi(entry) else TERMINFO_CURSOR] = False
    return values


def left_by_a_crash(entry: Entry) -> list[Mode]:
    """Return the modes to put back after a program that failed."""
    if not speaks_ansi(entry):
        return [KEYPAD, TERMINFO_CURSOR, TERMINFO_ATTRIBUTES]
    # Putting origin mode back would move the cursor.
    left_alone = [ORIGIN, *OLDER_SCREENS, *_SOMETIMES_A_CHOICE]
    return [mode for mode in MODES if mode not in left_alone and not isinstance(mode, TerminfoMode)]


def repaired_by_reset(entry: Entry) -> list[Mode]:
    more = [KEYPAD, TERMINFO_CURSOR, *_SOMETIMES_A_CHOICE] if speaks_ansi(entry) else []
    return left_by_a_crash(entry) + more
