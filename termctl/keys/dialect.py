"""What sequences mean on one terminal type: its terminfo entry and its family, over the general grammar."""

from termctl.keys import grammar, tables
from termctl.keys.capabilities import COMMON_KEYS, chord_for
from termctl.keys.events import Event, KeyEvent, bare_event, chord_of, key_event
from termctl.keys.framing import MAX_LISTED
from termctl.keys.names import CTRL, SHIFT, Chord
from termctl.terminfo.entry import Entry

_FAMILIES = {"rxvt": "rxvt", "Eterm": "rxvt", "aterm": "rxvt", "mrxvt": "rxvt", "putty": "putty", "st": "st"}
_LINUX_PAUSE = b"\x1b[P"

# With its keypad off, st's editing keys send the functions that would do the editing.
ST_KEYS: dict[bytes, Chord] = {
    b"\x1b[4h": ("insert", 0),
    b"\x1b[4l": ("insert", SHIFT),
    b"\x1b[L": ("insert", CTRL),
    b"\x1b[P": ("delete", 0),
    b"\x1b[2K": ("delete", SHIFT),
    b"\x1b[M": ("delete", CTRL),
    b"\x1b[2J": ("home", SHIFT),
    b"\x1b[K": ("end", SHIFT),
    b"\x1b[J": ("end", CTRL),
}

# Old terminals send one control byte for a cursor key. These bytes keep their usual names all the same.
_FIXED_CONTROLS = b"\0\x03\x08\t\n\r\x1b\x1f\x7f"
_NOT_WHOLE = (b"\x1b[M", b"\x1b[[")  # to the grammar, these begin something longer
_CURSOR_CAPS = ("kcuu1", "kcud1", "kcub1", "kcuf1", "khome")


def family_of(entry: Entry) -> str | None:
    """Return rxvt, putty or st if the terminal sends keys as one of those does."""
    return "rxvt" if entry.strings.get("kDC") == b"\x1b[3$" else _FAMILIES.get(entry.name.partition("-")[0])


def _fits_grammar(sequence: bytes) -> bool:
    if len(sequence) > 8:
        return False
    introducer = sequence[:-1].rstrip(b"0123456789;")
    return introducer in (b"\x1b[", b"\x1bO") and 0x40 <= sequence[-1] < 0x7F and sequence not in _NOT_WHOLE


def _can_be_told_from_typing(cap: str, sequence: bytes) -> bool:
    if 0x20 <= sequence[0] < 0x80 or len(sequence) > MAX_LISTED:
        return False
    return len(sequence) > 1 or (cap in _CURSOR_CAPS and sequence not in _FIXED_CONTROLS)


class Dialect:
    def __init__(self, entry: Entry) -> None:
        self.family = family_of(entry)
        self._is_linux_console = entry.strings.get("kf1") == b"\x1b[[A"
        self.caps: dict[bytes, str] = {}
        for cap, sequence in entry.keys().items():
            rival = self.caps.get(sequence)
            preferred = rival is None or (rival not in COMMON_KEYS and cap in COMMON_KEYS)
            if preferred and _can_be_told_from_typing(cap, sequence):
                self.caps[sequence] = cap
        self._irregular = {key for key, cap in self.caps.items() if not _fits_grammar(key) and chord_for(cap)}

    def irregular_keys(self, keypad: bool | None) -> set[bytes]:
        """Return the keys whose end the general grammar might find in the wrong place."""
        return self._irregular | {b"\x1b[M"} if self.family == "st" and not keypad else self._irregular

    def interpret(self, raw: bytes, keypad: bool | None) -> Event:
        """Return the event for one whole sequence. `keypad` is None when that mode is not known."""
        if raw.startswith(b"\x1b[<"):
            import termctl.keys.mouse  # most programs never meet one

            return termctl.keys.mouse.sgr_report(raw) or bare_event("unknown", raw)
        if chord := self._family_chord(raw, keypad):
            return key_event(raw, *chord)
        cap = self.caps.get(raw, "")
        # SCO's function keys are `CSI letter`, which means other things elsewhere.
        believed = cap in COMMON_KEYS or (cap.startswith("kf") and len(raw) == 3 and raw[1] == ord("["))
        event = None if believed else grammar.interpret(raw)
        if not isinstance(event, KeyEvent) and (chord := chord_for(cap)):
            event = key_event(raw, *chord)
        if isinstance(event, KeyEvent) and self.family in ("rxvt", "putty"):
            return _as_shifted_function_key(event)
        return event or bare_event("unknown", raw)

    def _family_chord(self, raw: bytes, keypad: bool | None) -> Chord | None:
        if self._is_linux_console and raw == _LINUX_PAUSE:
            return "pause", 0
        if self.family == "st" and not keypad:
            return ST_KEYS.get(raw)
        if self.family == "putty" and raw[:-1] in (b"\x1b[", b"\x1bO") and raw[-1] in b"ABCD":
            # Ctrl makes a cursor key send the form of the other keypad mode.
            swapped = keypad is not None and keypad != (raw[1] == ord("O"))
            return tables.LETTER_KEYS[chr(raw[-1])], CTRL if swapped else 0
        return None


def _as_shifted_function_key(event: KeyEvent) -> KeyEvent:
    """rxvt and PuTTY send the VT220's F13 to F20 for Shift+F3 to Shift+F10."""
    key, modifiers = chord_of(event)
    if key[0] == "f" and key[1:].isdigit() and 13 <= int(key[1:]) <= 20 and event.raw[-1] in b"~$^@":
        return key_event(event.raw, f"f{int(key[1:]) - 10}", modifiers | SHIFT)
    return event
