"""What xterm-like terminals have in common, for when there is no terminfo entry."""

from termctl.terminfo.entry import Entry

_OUTPUT = {
    "bel": "\a",
    "bold": "\x1b[1m",
    "clear": "\x1b[H\x1b[2J",
    "cnorm": "\x1b[?25h",
    "cr": "\r",
    "cud1": "\n",
    "cuf": "\x1b[%p1%dC",
    "cup": "\x1b[%i%p1%d;%p2%dH",
    "cuu1": "\x1b[A",
    "el": "\x1b[K",
    "rev": "\x1b[7m",
    "rmkx": "\x1b[?1l\x1b>",
    "sgr0": "\x1b[m",
    "smkx": "\x1b[?1h\x1b=",
    "smso": "\x1b[7m",
    "smul": "\x1b[4m",
}
_KEYS = {"kbs": "\x7f", "kcbt": "\x1b[Z", "kent": "\x1bOM", "kri": "\x1b[1;2A", "kind": "\x1b[1;2B"}
# The plain capability, the stem of its modified forms, and the end of its sequence.
_EDITING_KEYS = [
    ("kcuu1", "kUP", "A"),
    ("kcud1", "kDN", "B"),
    ("kcuf1", "kRIT", "C"),
    ("kcub1", "kLFT", "D"),
    ("khome", "kHOM", "H"),
    ("kend", "kEND", "F"),
    ("kich1", "kIC", "2~"),
    ("kdch1", "kDC", "3~"),
    ("kpp", "kPRV", "5~"),
    ("knp", "kNXT", "6~"),
]
_FUNCTION_KEYS = "P Q R S 15~ 17~ 18~ 19~ 20~ 21~ 23~ 24~".split()
# kf1..kf63 count through F1..F12 plain, then with Shift, Ctrl, Ctrl+Shift, Alt and Alt+Shift.
_FUNCTION_KEY_MODIFIERS = (1, 2, 5, 6, 3, 4)


def _sequence(end: str, modifier: int) -> str:
    if modifier > 1:
        return f"\x1b[{end[:-1] or 1};{modifier}{end[-1]}"
    return f"\x1bO{end}" if len(end) == 1 else f"\x1b[{end}"


def xterm_like(name: str) -> Entry:
    entry = Entry(name)
    strings = _OUTPUT | _KEYS
    for cap, stem, end in _EDITING_KEYS:
        strings[cap] = _sequence(end, 1)
        strings[stem] = _sequence(end, 2)
        for modifier in range(3, 8):
            strings[f"{stem}{modifier}"] = _sequence(end, modifier)
            entry.extended_strings.append(f"{stem}{modifier}")
    for index in range(63):
        row, key = divmod(index, 12)
        strings[f"kf{index + 1}"] = _sequence(_FUNCTION_KEYS[key], _FUNCTION_KEY_MODIFIERS[row])
    entry.flags = {"am", "xenl", "npc"}
    entry.numbers = {"cols": 80, "lines": 24}
    entry.strings = {cap: string.encode() for cap, string in strings.items()}
    return entry
