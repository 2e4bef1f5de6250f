"""How the next text will be drawn: its attributes and character set, and whether it is part of a link."""

import re
from dataclasses import dataclass

_SET_ATTRIBUTES = re.compile(rb"\x1b\[([0-9;:]{0,128})m")
_LINK = re.compile(rb"\x1b\]8;[^;]*;([^\x07\x1b])?")
_SHIFT_OUT, _SHIFT_IN = b"\x0e", b"\x0f"  # to the second character set, and back to the first
_ASCII = b"B"
# For each number that turns an attribute off, those that turn it on.
_TURNED_OFF_BY = {
    22: (1, 2),
    23: (3,),
    24: (4, 21),
    25: (5, 6),
    27: (7,),
    28: (8,),
    29: (9,),
    39: (*range(30, 39), *range(90, 98)),
    49: (*range(40, 49), *range(100, 108)),
    55: (53,),
    59: (58,),
}
_OFF_NUMBER = {on: off for off, numbers in _TURNED_OFF_BY.items() for on in numbers}
_COLOURS = (38, 48, 58)  # more numbers follow these: 5 and an index, or 2 and red, green and blue


@dataclass(frozen=True)
class Style:
    attributes: frozenset[int] = frozenset()  # each by the number that would turn it off
    character_sets: tuple[bytes, bytes] = (_ASCII, _ASCII)
    uses_second_set: bool = False

    @property
    def draws_lines(self) -> bool:
        return self.character_sets[self.uses_second_set] != _ASCII

    def after(self, output: bytes) -> "Style":
        """Only the last sequence of each kind counts, so this looks from the end."""
        first, second = self.character_sets
        shifted_out, shifted_in = output.rfind(_SHIFT_OUT), output.rfind(_SHIFT_IN)
        return Style(
            _attributes_after(self.attributes, output),
            (_last_character_set(b"\x1b(", output) or first, _last_character_set(b"\x1b)", output) or second),
            self.uses_second_set if shifted_out == shifted_in else shifted_out > shifted_in,
        )


def is_in_link_after(output: bytes, was_in_link: bool) -> bool:
    link = _LINK.match(output, max(output.rfind(b"\x1b]8;"), 0))
    return bool(link[1]) if link else was_in_link


def _last_character_set(opening: bytes, output: bytes) -> bytes:
    """Return the character set that the last such sequence names, if there is one."""
    names: list[bytes] = re.findall(re.escape(opening) + rb"([0-~])", output) if opening in output else []
    return names[-1] if names else b""


def _attributes_after(before: frozenset[int], output: bytes) -> frozenset[int]:
    last_reset = max(output.rfind(b"\x1b[0m"), output.rfind(b"\x1b[m"), 0)
    latest_first = dict.fromkeys(reversed(_SET_ATTRIBUTES.findall(output, last_reset)))
    attributes = set(before)
    for parameters in reversed(latest_first):
        _apply(parameters, attributes)
    return frozenset(attributes)


def _apply(parameters: bytes, attributes: set[int]) -> None:
    fields = parameters.split(b";")
    while fields:
        field = fields.pop(0)
        number = 24 if field == b"4:0" else int(field.partition(b":")[0] or 0)
        if number == 0:
            attributes.clear()
        elif number in _OFF_NUMBER:
            attributes.add(_OFF_NUMBER[number])
        else:
            attributes.discard(number)
        if number in _COLOURS and b":" not in field:
            del fields[: 2 if fields[:1] == [b"5"] else 4]
