"""The terminal emulator's own modes: the sequence that turns each on, and the one that turns it off."""

from termctl.terminfo.entry import Entry
from termctl.terminfo.padding import unpadded
from termctl.tty.emulator_modes import ALTERNATE_SCREEN, BY_NUMBER, SIMPLE_MODES


class Switch:
    """One that `holds_picture` is not sent again without need, since that would clear the screen."""

    def __init__(self, enter: bytes, leave: bytes, *, holds_picture: bool = False) -> None:
        self.enter = enter
        self.leave = leave
        self.holds_picture = holds_picture


def _away_from_usual(*numbers: str, holds_picture: bool = False) -> Switch:
    modes = [BY_NUMBER[number] for number in numbers]
    enter = b"".join(mode.set(not mode.should_be_on) for mode in modes)
    return Switch(enter, b"".join(mode.repair for mode in reversed(modes)), holds_picture=holds_picture)


PROTOCOLS = {
    # Flags 1 and 4: tell chords apart, and give the key's place in the US layout.
    "kitty": Switch(b"\x1b[>5u", b"\x1b[<u"),
    "kitty-all": Switch(b"\x1b[>31u", b"\x1b[<u"),
    "modify-other-keys": Switch(b"\x1b[>4;2m", b"\x1b[>4m"),
}
PROTOCOL_CHOICES = ("legacy", "auto", *PROTOCOLS)

REPORTS = {
    "mouse": _away_from_usual("?1000", "?1002", "?1006"),
    "paste": _away_from_usual("?2004"),
    "focus": _away_from_usual("?1004"),
}
SCREEN = {"alt_screen": _away_from_usual("?1049", holds_picture=True), "hide_cursor": _away_from_usual("?25")}

REPORTING = ("protocol", *REPORTS)  # the switches that make the terminal send things of its own

# The terminfo capabilities that turn a mode on and off.
_CAPABILITIES = {
    "keypad": ("smkx", "rmkx"),
    "meta": ("smm", "rmm"),
    "alt_screen": ("smcup", "rmcup"),
    "hide_cursor": ("civis", "cnorm"),
}

SAVE_CURSOR, RESTORE_CURSOR = b"\x1b7", b"\x1b8"
WHOLE_SCREEN_SCROLLS = SAVE_CURSOR + b"\x1b[r" + RESTORE_CURSOR
PLAIN_TEXT = b"\x1b(B\x1b)B\x0f\x1b[m"
PLAIN_KEYS = b"\x1b[?1l\x1b>\x1b[>4m"
POP_KITTY_FLAGS = b"\x1b[<99u"

# Some terminals are set up with these, and only `reset` goes against that.
_OFTEN_BY_CHOICE = ("send-receive", "newline", "reverse-video")

POSITION_QUERY = b"\x1b[6n"
NAME_QUERY = b"\x1b[>0q"
KITTY_QUERY = b"\x1b[?u"
# Nearly every terminal answers this, and in order, so its answer marks the end of all others.
ATTRIBUTES_QUERY = b"\x1b[c"


def capability(entry: Entry, mode: str, on: bool) -> Switch:
    """Return what switches keypad or meta, and what undoes that. Both are taken to have been off."""
    enter, leave = (unpadded(entry, cap) for cap in _CAPABILITIES[mode])
    return Switch(enter, leave) if on else Switch(leave, b"")


def best_protocol(kinds: list[str]) -> str:
    """Choose by the kinds of reply to KITTY_QUERY."""
    if "keyboard_flags" in kinds:
        return "kitty"
    # Few terminals admit to modifyOtherKeys, and those without it ignore the request.
    return "modify-other-keys" if kinds else "legacy"


def keys_need_keypad(entry: Entry) -> bool:
    """Tell whether keys may send nothing without `smkx`. DEC's two modes only change what they send."""
    rest = unpadded(entry, "smkx")
    for dec_mode in (b"\x1b[?1h", b"\x1b[?1l", b"\x1b=", b"\x1b>", b"\x1b[?66h"):
        rest = rest.replace(dec_mode, b"")
    return bool(rest)


def speaks_ansi(entry: Entry) -> bool:
    return entry.name != "dumb" and b"\x1b[" in entry.strings.get("cup", b"\x1b[")


def screen(entry: Entry, name: str) -> Switch:
    """An entry's own sequences often do more, such as stop the cursor's blinking, so they come second."""
    if speaks_ansi(entry):
        return SCREEN[name]
    switch = capability(entry, name, True)
    switch.holds_picture = SCREEN[name].holds_picture
    return switch


def to_main_screen(on_each_screen: bytes) -> bytes:
    """Leaving the alternate screen jumps to where it was last entered, so enter it first."""
    return ALTERNATE_SCREEN.set(True) + on_each_screen + ALTERNATE_SCREEN.repair + on_each_screen


def after_a_crash(entry: Entry, held_on: list[bytes]) -> bytes:
    """Return what undoes all that a program may have left in the emulator, but for what is `held_on`."""
    if not speaks_ansi(entry):
        return b"".join(unpadded(entry, cap) for cap in ("rmkx", "cnorm", "sgr0"))
    alt_screen = SCREEN["alt_screen"].enter
    # A terminal that lacks the protocol may take this for "restore the cursor".
    pop = SAVE_CURSOR + POP_KITTY_FLAGS + RESTORE_CURSOR
    steps = [pop if alt_screen in held_on else to_main_screen(pop), WHOLE_SCREEN_SCROLLS]
    steps += [mode.repair for mode in SIMPLE_MODES if mode.name not in _OFTEN_BY_CHOICE]
    return b"".join([*steps, PLAIN_KEYS, PLAIN_TEXT, *(enter for enter in held_on if enter != alt_screen)])
