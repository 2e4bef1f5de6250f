"""A terminal description, and the parser of its compiled form (term(5))."""

import sys

from termctl.errors import TerminfoError
from termctl.terminfo import capnames

MAX_ENTRY_BYTES = 32768
_NUMBER_WIDTH_BY_MAGIC = {0o432: 2, 0o1036: 4}


class Entry:
    """The capabilities of one terminal type. Absent and cancelled ones are left out."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.aliases = [name]
        self.description = ""
        self.flags: set[str] = set()
        self.numbers: dict[str, int] = {}
        self.strings: dict[str, bytes] = {}
        # Every user-defined name in file order, valued or not: key codes are counted from that order.
        self.extended_flags: list[str] = []
        self.extended_numbers: list[str] = []
        self.extended_strings: list[str] = []
        self.path: str | None = None
        self.problem: str | None = None  # why the built-in entry is used instead of the real one

    def keys(self) -> dict[str, bytes]:
        """Return what each key capability sends. A compiled string holds NUL as 0x80."""
        return {
            cap: string.replace(b"\x80", b"\0")
            for cap, string in self.strings.items()
            if cap[:1] == "k" and string
        }


class _Cursor:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._position = 0

    def remaining(self) -> int:
        return len(self._data) - self._position

    def take(self, count: int) -> bytes:
        if count < 0:
            raise TerminfoError("a section has a negative size")
        if count > self.remaining():
            raise TerminfoError("it is cut off")
        self._position += count
        return self._data[self._position - count : self._position]

    def integers(self, count: int, width: int = 2) -> list[int]:
        data = self.take(count * width)
        step = 1 if sys.byteorder == "little" else -1
        view = memoryview(data[::step])
        return (view.cast("h") if width == 2 else view.cast("i")).tolist()[::step]

    def align(self) -> None:
        self._position = min(self._position + self._position % 2, len(self._data))


def parse(data: bytes, *, extended: bool = True) -> Entry:
    """Parse a compiled entry. Raises TerminfoError, and nothing else, if it is damaged."""
    if len(data) > MAX_ENTRY_BYTES:
        raise TerminfoError(f"it is larger than {MAX_ENTRY_BYTES} bytes")
    cursor = _Cursor(data)
    width = _NUMBER_WIDTH_BY_MAGIC.get(cursor.integers(1)[0])
    if width is None:
        raise TerminfoError("it is not a compiled terminfo entry")
    names_size, flag_count, number_count, string_count, table_size = cursor.integers(5)
    names = cursor.take(names_size).partition(b"\0")[0].decode("latin-1").split("|")
    entry = Entry(names[0])
    entry.aliases, entry.description = names[:-1] or names, names[-1]
    flags = cursor.take(flag_count)
    cursor.align()
    numbers = cursor.integers(number_count, width)
    offsets = cursor.integers(string_count)
    strings = _strings(offsets, cursor.take(table_size))
    _store(entry, (capnames.FLAGS, capnames.NUMBERS, capnames.STRINGS), flags, numbers, strings)
    cursor.align()
    if extended and cursor.remaining():
        _parse_extended(cursor, width, entry)
    return entry


def _parse_extended(cursor: _Cursor, width: int, entry: Entry) -> None:
    flag_count, number_count, string_count, _, table_size = cursor.integers(5)
    flags = cursor.take(flag_count)
    cursor.align()
    numbers = cursor.integers(number_count, width)
    offsets = cursor.integers(string_count)
    name_offsets = cursor.integers(flag_count + number_count + string_count)
    table = cursor.take(table_size)
    strings = _strings(offsets, table)
    names_start = sum(len(string) + 1 for string in strings if string is not None)
    names = [(name or b"").decode("latin-1") for name in _strings(name_offsets, table[names_start:])]
    entry.extended_flags = names[:flag_count]
    entry.extended_numbers = names[flag_count : flag_count + number_count]
    entry.extended_strings = names[flag_count + number_count :]
    _store(
        entry, (entry.extended_flags, entry.extended_numbers, entry.extended_strings), flags, numbers, strings
    )


def _strings(offsets: list[int], table: bytes) -> list[bytes | None]:
    try:
        return [table[offset : table.index(0, offset)] if offset >= 0 else None for offset in offsets]
    except ValueError:
        raise TerminfoError("a string lies outside its table") from None


def _store(
    entry: Entry,
    names: tuple[list[str], list[str], list[str]],
    flags: bytes,
    numbers: list[int],
    strings: list[bytes | None],
) -> None:
    entry.flags |= {name for name, flag in zip(names[0], flags, strict=False) if flag == 1}
    entry.numbers |= {name: number for name, number in zip(names[1], numbers, strict=False) if number >= 0}
    entry.strings |= {name: text for name, text in zip(names[2], strings, strict=False) if text is not None}
