"""JSON for the start-up path, where `json` and the `re` that it imports cost too much. All ASCII."""


class _Escapes(dict[int, str]):
    def __missing__(self, code: int) -> str:
        if code > 0xFFFF:
            return self[0xD7C0 + (code >> 10)] + self[0xDC00 + (code & 0x3FF)]
        return f"\\u{code:04x}"


_ESCAPES = _Escapes({code: chr(code) for code in range(0x20, 0x7F)})
_ESCAPES.update({ord(one): "\\" + letter for one, letter in zip('"\\\n\r\t', '"\\nrt', strict=True)})


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def dumps(value: object) -> str:
    if isinstance(value, str):
        return f'"{escape(value)}"'
    if isinstance(value, dict):
        return "{" + ", ".join(f"{dumps(key)}: {dumps(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(dumps, value)) + "]"
    return "null" if value is None else str(value).lower()
