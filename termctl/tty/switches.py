"""The terminal emulator's own modes: the sequence that turns each on, and the one that turns it off."""

from termctl.terminfo.entry import Entry
from termctl.terminfo.padding import unpadded


class Switch:
    def __init__(self, enter: bytes, leave: bytes) -> None:
        self.enter = enter
        self.leave = leave


PROTOCOLS = {
    # Flags 1 and 4: tell chords apart, and give the key's place in the US layout.
    "kitty": Switch(b"\x1b[>5u", b"\x1b[<u"),
    "kitty-all": Switch(b"\x1b[>31u", b"\x1b[<u"),
    "modify-other-keys": Switch(b"\x1b[>4;2m", b"\x1b[>4m"),
}
PROTOCOL_CHOICES = ("legacy", "auto", *PROTOCOLS)

REPORTS = {
    "mouse": Switch(b"\x1b[?1000h\x1b[?1002h\x1b[?1006h", b"\x1b[?1006l\x1b[?1002l\x1b[?1000l"),
    "paste": Switch(b"\x1b[?2004h", b"\x1b[?2004l"),
    "focus": Switch(b"\x1b[?1004h", b"\x1b[?1004l"),
}

REPORTING = ("protocol", *REPORTS)  # the switches that make the terminal send things of its own

# The terminfo capabilities that turn a mode on and off.
_CAPABILITIES = {"keypad": ("smkx", "rmkx"), "meta": ("smm", "rmm")}

KITTY_QUERY = b"\x1b[?u"
# Nearly every terminal answers this, and in order, so its answer marks the end of all others.
ATTRIBUTES_QUERY = b"\x1b[c"


def capability(entry: Entry, mode: str, on: bool) -> Switch:
    """Return what switches keypad or meta, and what undoes that. Both are taken to have been off."""
    enter, leave = (unpadded(entry, cap) for cap in _CAPABILITIES[mode])
    return Switch(enter, leave) if on else Switch(leave, b"")


def keys_need_keypad(entry: Entry) -> bool:
    """Tell whether keys may send nothing without `smkx`. DEC's two modes only change what they send."""
    rest = unpadded(entry, "smkx")
    for dec_mode in (b"\x1b[?1h", b"\x1b[?1l", b"\x1b=", b"\x1b>", b"\x1b[?66h"):
        rest = rest.replace(dec_mode, b"")
    return bool(rest)
