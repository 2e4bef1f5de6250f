"""`putwin` and `getwin`, in the text format of ncurses 6 (scr_dump(5))."""

import re
from collections.abc import Iterator
from typing import IO

from termctl.curses import constants
from termctl.curses.constants import A_COLOR
from termctl.curses.screen.cells import BLANK, MAX_CELL_CHARACTERS, Cell, fits_limits, store
from termctl.curses.screen.window import Window
from termctl.keys.names import is_safe
from termctl.keys.width import text_width

_MAGIC = b"\x88\x88\x88\x88"
_FORMAT = "ncurses 6.4.20221231"  # the release whose format this is
_SUBWINDOW, _PAD = 0x01, 0x10
_MAX_HEADER_LINES = 100
_MAX_BYTES_A_CELL = 256

_ATTRIBUTES: dict[str, int] = {
    name: getattr(constants, f"A_{name}")
    for name in """STANDOUT UNDERLINE REVERSE BLINK DIM BOLD ALTCHARSET INVIS PROTECT
        HORIZONTAL LEFT LOW RIGHT TOP VERTICAL ITALIC""".split()
}
_VIDEO = sum(_ATTRIBUTES.values())
_NUMBERS = {"_cury": "y", "_curx": "x", "_begy": "top", "_begx": "left", "_delay": "delay"}
_FLAGS = {
    "_notimeout": "waits_for_sequences",
    "_clear": "clears_screen",
    "_scroll": "scrolls",
    "_use_keypad": "uses_keypad",
}
_VIEWPORT = [f"_pad._pad_{side}" for side in ("y", "x", "top", "left", "bottom", "right")]
_FIELD_ORDER = [
    *"_cury _curx _maxy _maxx _begy _begx _flags _attrs _bkgd _notimeout _clear _leaveok _scroll".split(),
    *"_idlok _idcok _immed _sync _use_keypad _delay _regtop _regbottom".split(),
    *_VIEWPORT,
    *"_yoffset _bkgrnd _color".split(),
]
_TOKEN = re.compile(
    r"""\\\{(?P<attributes>[A-Z0-9|]*)\}
      | (?P<combines>\\\+)? (?: \\(?P<octal>[0-3][0-7]{2}) | \\(?P<hex>u[0-9a-f]{4}|U[0-9a-f]{8})
                              | \\(?P<letter>[s\\]) | (?P<plain>[^\\]) )""",
    re.VERBOSE,
)


def _pair(attributes: int) -> int:
    """Return the colour pair's number. One that is too large for A_COLOR is stored above the low 32 bits."""
    return attributes >> 32 or (attributes & A_COLOR) >> 8


def _with_pair(attributes: int, pair: int) -> int:
    return attributes & _VIDEO | min(pair, 0xFF) << 8 | (pair << 32 if pair > 0xFF else 0)


def _attribute_text(attributes: int, previous: int) -> str:
    words = [name for name, bit in _ATTRIBUTES.items() if attributes & bit]
    # ncurses adds these to the attributes before them, unless NORMAL comes first.
    if not words or previous & _VIDEO & ~attributes:
        words.insert(0, "NORMAL")
    if _pair(attributes) != _pair(previous):
        words.append(f"C{_pair(attributes)}")
    return "\\{" + "|".join(words) + "}"


def _character_text(character: str) -> str:
    code = ord(character)
    if code > 0xFF:
        return f"\\U{code:08x}" if code > 0xFFFF else f"\\u{code:04x}"
    # ncurses' reader drops a bare closing brace.
    escapes = {" ": "\\s", "\\": "\\\\", "}": "\\175"}
    return escapes.get(character, character) if 0x20 <= code < 0x7F else f"\\{code:03o}"


def _lines(window: Window) -> Iterator[str]:
    numbers = {name: getattr(window, attribute) for name, attribute in _NUMBERS.items()} | {
        "_maxy": window.rows - 1,
        "_maxx": window.columns - 1,
        "_flags": (_PAD if window.is_pad else 0) | (_SUBWINDOW if window.parent else 0),
        "_color": _pair(window.attributes),
        **(dict(zip(_VIEWPORT, window.viewport, strict=True)) if window.is_pad else {}),
    }
    fields = {"_regbottom": str(window.rows - 1), "_bkgrnd": "\\s"} | window.dumped_fields
    fields |= {name: str(number) for name, number in numbers.items() if number}
    fields |= {name: "" for name, attribute in _FLAGS.items() if getattr(window, attribute)}
    if window.attributes & _VIDEO:
        fields["_attrs"] = _attribute_text(window.attributes & _VIDEO, 0)
    yield _FORMAT
    for name in _FIELD_ORDER:
        if fields.get(name, "0") != "0":
            yield f"{name}={fields[name]}" if fields[name] else f"flag={name}"
    yield "rows:"
    previous = 0
    for y in range(window.rows):
        line = [BLANK] * window.columns
        store(line, 0, window.line(y))  # a derived window's edge may cut a wide character
        parts = [f"{y + 1}:"]
        for text, attributes in line:
            if text:
                parts.append(_attribute_text(attributes, previous) if attributes != previous else "")
                parts.append("\\+".join(map(_character_text, text)))
                previous = attributes
        yield "".join(parts)


def _parse_attributes(text: str, attributes: int) -> int:
    words = text.split("|")
    pairs = [int(word[1:]) for word in words if re.fullmatch(r"C\d{1,9}", word)]
    pair = pairs[-1] if pairs else _pair(attributes)
    if len(pairs) < len(words):
        attributes = sum(bit for name, bit in _ATTRIBUTES.items() if name in words)
    return _with_pair(attributes, pair)


def _parse_row(text: str, columns: int, attributes: int) -> tuple[list[Cell], int]:
    cells: list[Cell] = []
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None or len(cells) > columns:
            raise ValueError("not a row")
        position = token.end()
        if token["attributes"] is not None:
            attributes = _parse_attributes(token["attributes"], attributes)
            continue
        if token["octal"] or token["hex"]:
            character = chr(int(token["octal"], 8) if token["octal"] else int(token["hex"][1:], 16))
        else:
            character = token["plain"] or token["letter"].replace("s", " ")
        if not is_safe(character):  # a cell is sent to the terminal as it is
            character = "?"
        if token["combines"] and cells:
            at = -1 if cells[-1][0] else -2
            cells[at] = (cells[at][0] + character)[:MAX_CELL_CHARACTERS], cells[at][1]
        else:
            cells += [(character, attributes), ("", attributes)][: max(text_width(character), 1)]
    line = [BLANK] * columns
    store(line, 0, cells[:columns])
    return line, attributes


def _read_line(file: IO[bytes], limit: int) -> str:
    line = file.readline(limit)
    if not line.endswith(b"\n"):
        raise ValueError("cut off, or too long")
    return line.rstrip(b"\r\n").decode("latin-1")


def _read_fields(file: IO[bytes]) -> dict[str, str]:
    if file.read(len(_MAGIC)) != _MAGIC or not _read_line(file, 256).startswith("ncurses"):
        raise ValueError("not a dump")
    fields: dict[str, str] = {}
    for _ in range(_MAX_HEADER_LINES):
        line = _read_line(file, 1024)
        if line == "rows:":
            return fields
        name, _, value = line.partition("=")
        fields |= {value: ""} if name == "flag" else {name: value}
    raise ValueError("no rows")


def parse(file: IO[bytes]) -> Window:
    """Read one dump, and leave `file` just after it. Raises ValueError or OverflowError for a bad one."""
    fields = _read_fields(file)

    def take(name: str) -> int:
        number = int(fields.pop(name, 0))
        if abs(number) >= 2**31:
            raise ValueError("a number is too large")
        return number

    rows, columns = take("_maxy") + 1, take("_maxx") + 1
    if not fits_limits(rows, columns):
        raise ValueError("too large")
    grid = []
    attributes = 0
    for y in range(rows):
        number, _, text = _read_line(file, (columns + 1) * _MAX_BYTES_A_CELL).partition(":")
        if number != str(y + 1):
            raise ValueError("a row is missing")
        line, attributes = _parse_row(text, columns, attributes)
        grid.append(line)

    window = Window(rows, columns)
    window.grid[:] = grid
    for name, attribute in _NUMBERS.items():
        setattr(window, attribute, take(name))
    window.is_pad = bool(take("_flags") & _PAD)
    if not window.place_cursor(window.y, window.x) or min(window.top, window.left) < 0:
        raise ValueError("a position is out of range")
    for name, attribute in _FLAGS.items():
        setattr(window, attribute, fields.pop(name, None) is not None)
    window.viewport = tuple(map(take, _VIEWPORT))
    window.attributes = _with_pair(
        _parse_attributes(fields.pop("_attrs", "").strip("\\{}"), 0), max(take("_color"), 0)
    )
    window.dumped_fields = {"_regbottom": "0"} | fields
    return window


def dumped(window: Window) -> bytes:
    return _MAGIC + "".join(line + "\n" for line in _lines(window)).encode("latin-1")
