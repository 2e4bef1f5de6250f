"""The delays, such as `$<5>`, inside terminfo strings."""

from termctl.terminfo.entry import Entry


def split_padding(string: bytes) -> list[tuple[bytes, float, bool]]:
    """Return the parts of `string`: bytes to send, the delay after them in ms, and if it is mandatory."""
    parts = []
    string = string.replace(b"\x80", b"\0")
    start = search = 0
    while (opening := string.find(b"$<", search)) >= 0 and (closing := string.find(b">", opening)) >= 0:
        delay = string[opening + 2 : closing]
        number = delay.rstrip(b"*/")
        if number.replace(b".", b"", 1).isdigit():
            parts.append((string[start:opening], float(number), b"/" in delay))
            start = search = closing + 1
        else:
            search = opening + 2
    return [*parts, (string[start:], 0.0, False)]


def without_padding(string: bytes) -> bytes:
    return b"".join(text for text, _, _ in split_padding(string))


def unpadded(entry: Entry, cap: str) -> bytes:
    """Return the bytes to send for `cap` with no delays; none if the entry lacks it."""
    return without_padding(entry.strings.get(cap, b""))
