"""The records of a trace, as a table or as lines of JSON."""

from collections import deque
from collections.abc import Callable

from termctl.cli.views import jsontext, output
from termctl.keys.notation import visible
from termctl.trace.observer import Record

HEADING = f"{'TIME':<8}{'FROM':<10}WHAT"
_SAME_MOMENT = 0.005
_LONGEST_ROW = 60
_SHOWN_BYTES = 200
_FIRST_LINES, _LAST_LINES = 200, 800
_QUESTIONS = {"kitty-protocol": "for the kitty protocol", "modify-other-keys": "for modifyOtherKeys"}


def json_line(record: Record) -> str:
    fields: dict[str, object] = {"time": round(record.time, 3), "from": record.source}
    fields |= {"type": record.type, "name": record.name}
    optional = {
        "value": record.value,
        "hex": record.raw.hex() or None,
        "count": record.count if record.count > 1 else None,
        "unread": record.is_unread or None,
    }
    return jsontext.dumps(fields | {name: value for name, value in optional.items() if value is not None})


def describe(record: Record) -> str:
    name, value = record.name, record.value
    more = "..." if len(record.raw) > _SHOWN_BYTES else ""
    shown = visible(record.raw[:_SHOWN_BYTES].decode(output.ENCODING, "surrogateescape")) + more
    if record.type in ("mode", "left"):
        return f"changes to {value}" if name == "driver" else f"{name} {value}"
    if record.type == "job":
        return "stops" if name == "stopped" else "continues the program"
    if record.type == "exit":
        return f"exits with status {value}" if name == "status" else f"killed by {value}"
    words = {
        "query": f"asks {_QUESTIONS.get(name, f'about {name}')}",
        "reply": f"reports {name}",
        "text": output.counted(value, "character") if isinstance(value, int) else "",
        "paste": f"a paste of {output.counted(value, 'character')}" if isinstance(value, int) else "",
        "resize": f"resized to {value}",
    }.get(record.type, name)
    times = f" x{record.count}" if record.count > 1 else ""
    return f"{words}{times}   {shown}".rstrip() if not record.is_unread else words + times


class Table:
    """Modes that change at one moment share a row."""

    def __init__(self, write_line: Callable[[str], None]) -> None:
        self._write_line = write_line
        self._modes: list[Record] = []
        self._left: list[str] = []
        self._unread: list[str] = []
        write_line(HEADING)

    def add(self, record: Record) -> None:
        if record.type == "left":
            self._left.append(describe(record))
        elif record.is_unread:
            self._unread.append(describe(record))
        elif (record.type, record.name) == ("mode", "driver"):
            pass  # the driver's lesser settings are only in the JSON
        elif record.type == "mode":
            self.tick(record.time)
            if len(", ".join(map(describe, [*self._modes, record]))) > _LONGEST_ROW:
                self._write_modes()
            self._modes.append(record)
        else:
            self._write_modes()
            self._write_row(record, describe(record))

    def tick(self, time: float) -> None:
        if self._modes and time - self._modes[0].time > _SAME_MOMENT:
            self._write_modes()

    def finish(self) -> None:
        self._write_modes()
        if self._left:
            self._write_line(f"left behind, and now undone: {', '.join(self._left)}")
        else:
            self._write_line("nothing was left behind")
        if self._unread:
            self._write_line(f"typed, and not read: {', '.join(self._unread)}")

    def _write_modes(self) -> None:
        if self._modes:
            self._write_row(self._modes[0], ", ".join(map(describe, self._modes)))
            self._modes.clear()

    def _write_row(self, record: Record, what: str) -> None:
        self._write_line(f"{record.time:<7.3f} {record.source:<10}{what}")


class JsonLines:
    def __init__(self, write_line: Callable[[str], None]) -> None:
        self._write_line = write_line

    def add(self, record: Record) -> None:
        self._write_line(json_line(record))

    def tick(self, time: float) -> None:
        """Nothing is held back."""

    def finish(self) -> None:
        """Nothing is held back."""


class Excerpt:
    """The first and the last of any number of lines."""

    def __init__(self) -> None:
        self._first: list[str] = []
        self._last: deque[str] = deque(maxlen=_LAST_LINES)
        self._count = 0

    def add(self, line: str) -> None:
        self._count += 1
        (self._first if len(self._first) < _FIRST_LINES else self._last).append(line)

    def lines(self) -> list[str]:
        missing = self._count - len(self._first) - len(self._last)
        gap = [f"... {output.counted(missing, 'row')} left out; --log FILE keeps them all"] if missing else []
        return [*self._first, *gap, *self._last]
