"""The table by which curses turns sequences into key codes, built as ncurses builds it."""

from termctl.keys.codes import KEY_CAPS, KEY_MAX, KEY_NAMES
from termctl.terminfo.entry import Entry

CONFLICT = -1


class KeyMap:
    def __init__(self, entry: Entry, *, prefer_extended: bool = False) -> None:
        self._codes: dict[bytes, int] = {}
        self._disabled: dict[bytes, int] = {}
        self._prefixes: set[bytes] = set()
        self._caps = dict(KEY_CAPS)
        keys = entry.keys()
        # Keys load in the order of their KEY_ names, and of two with one string the later wins.
        for code in sorted(KEY_CAPS, key=KEY_NAMES.__getitem__):
            if KEY_CAPS[code] in keys:
                self.define(keys[KEY_CAPS[code]], code)
        for code, cap in enumerate(entry.extended_strings, KEY_MAX):
            if cap in keys and (prefer_extended or self.lookup(keys[cap]) == 0):
                self.define(keys[cap], code)
                self._caps[code] = cap

    def define(self, sequence: bytes, code: int) -> None:
        self._codes[sequence] = code
        self._prefixes.update(sequence[:size] for size in range(1, len(sequence)))

    def remove(self, sequences: list[bytes]) -> bool:
        """Unbind the sequences, and tell whether any was bound."""
        kept = {sequence: code for sequence, code in self._codes.items() if sequence not in sequences}
        removed = len(kept) < len(self._codes)
        self._codes, self._prefixes = {}, set()
        for sequence, code in kept.items():
            self.define(sequence, code)
        return removed

    def disable(self, code: int) -> bool:
        sequences = self.sequences(code)
        self._disabled.update(dict.fromkeys(sequences, code))
        return self.remove(sequences)

    def enable(self, code: int) -> bool:
        sequences = [sequence for sequence, disabled in self._disabled.items() if disabled == code]
        for sequence in sequences:
            self.define(sequence, self._disabled.pop(sequence))
        return bool(sequences)

    def sequences(self, code: int) -> list[bytes]:
        return [sequence for sequence, bound in self._codes.items() if bound == code]

    def lookup(self, sequence: bytes) -> int:
        """Return the code of `sequence` or of a key that begins it; CONFLICT if it begins a key; else 0."""
        if sequence in self._prefixes:
            return CONFLICT
        heads = (sequence[:size] for size in range(len(sequence), 0, -1))
        return next((self._codes[head] for head in heads if head in self._codes), 0)

    def match(self, data: bytes | bytearray, start: int = 0) -> tuple[int, int] | None:
        """Return the code and length of the key at `start`: (0, 0) for none, None if it may yet be one.

        The shortest key wins, so a key that begins another hides it.
        """
        for stop in range(start + 1, len(data) + 1):
            head = bytes(data[start:stop])
            if head in self._codes:
                return self._codes[head], len(head)
            if head not in self._prefixes:
                return 0, 0
        return None

    def first_bytes(self) -> set[int]:
        return {sequence[0] for sequence in self._codes}

    def cap(self, sequence: bytes) -> str | None:
        """Return the capability that curses knows `sequence` by."""
        return self._caps.get(self._codes.get(sequence, 0))

    def name(self, code: int) -> str | None:
        """Return the name of a function key: `KEY_UP`, or for an extended key its capability."""
        return KEY_NAMES.get(code) or self._caps.get(code)
