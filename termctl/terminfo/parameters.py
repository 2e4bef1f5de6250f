"""The stack language of parameterised strings (terminfo(5))."""

import operator
import re
from collections.abc import Callable, Iterator

_TOKEN = re.compile(
    rb"""[^%]+
       | %(?: p[1-9] | [Pg][A-Za-z] | '.' | \{-?\d{1,10}\}
            | (?::[-+\#\ ]*|[\#\ ]*)\d{0,3}(?:\.\d{0,3})?[doxXs]
            | .? )""",
    re.VERBOSE | re.DOTALL,
)


def _divide(left: int, right: int) -> int:
    return int(left / right) if right else 0


_BINARY: dict[bytes, Callable[[int, int], int]] = {
    b"+": operator.add,
    b"-": operator.sub,
    b"*": operator.mul,
    b"/": _divide,
    b"m": lambda left, right: left - right * _divide(left, right) if right else 0,
    b"&": operator.and_,
    b"|": operator.or_,
    b"^": operator.xor,
    b"=": operator.eq,
    b"<": operator.lt,
    b">": operator.gt,
    b"A": lambda left, right: bool(left and right),
    b"O": lambda left, right: bool(left or right),
}


def expand(string: bytes, *parameters: int | bytes) -> bytes:
    """Return `string` with its parameters filled in. Padding stays; a malformed string raises nothing."""
    arguments: list[int | bytes] = [*parameters, *[0] * 9]
    variables: dict[bytes, int] = {}
    # A string in termcap's style names no parameter, and takes them in order.
    implicit = b"%p" not in string
    stack = arguments[1::-1] if implicit else []
    output = bytearray()
    incremented = False

    def pop() -> int:
        value = stack.pop() if stack else 0
        return value if isinstance(value, int) else 0

    def pop_text() -> bytes:
        value = stack.pop() if stack else 0
        return value if isinstance(value, bytes) else b"%d" % value

    def push(value: int | bytes) -> None:
        stack.append(value if isinstance(value, bytes) else (value + 2**31) % 2**32 - 2**31)  # C's int

    tokens = iter(_TOKEN.findall(string))
    for token in tokens:
        code, operand = token[1:2], token[2:]
        if token[:1] != b"%":
            output += token
        elif code == b"%":
            output += b"%"
        elif code == b"p" and operand:
            push(arguments[int(operand) - 1])
        elif code == b"P":
            variables[operand] = pop()
        elif code == b"g":
            push(variables.get(operand, 0))
        elif code == b"'" and operand:
            push(operand[0])
        elif code == b"{" and operand:
            push(int(operand[:-1]))
        elif code == b"c":
            output.append(pop() & 0xFF or 0x80)
        elif token.endswith(b"s"):
            output += token.replace(b":", b"") % pop_text()
        elif token[-1:] in b"doxX":
            value = pop() if token.endswith(b"d") else pop() % 2**32
            output += token.replace(b":", b"") % value
        elif code in _BINARY:
            right = pop()
            push(_BINARY[code](pop(), right))
        elif code == b"!":
            push(not pop())
        elif code == b"~":
            push(~pop())
        elif code == b"l":
            push(len(pop_text()))
        elif code == b"i" and not incremented:
            incremented = True
            arguments[:2] = [one + 1 if isinstance(one, int) else one for one in arguments[:2]]
            if implicit:
                stack[:2] = arguments[:2]
        elif code == b"t" and not pop():
            _skip_branch(tokens, (b"%e", b"%;"))
        elif code == b"e":
            _skip_branch(tokens, (b"%;",))
    return bytes(output)


def _skip_branch(tokens: Iterator[bytes], ends: tuple[bytes, ...]) -> None:
    depth = 0
    for token in tokens:
        if depth == 0 and token in ends:
            return
        if token == b"%?":
            depth += 1
        elif token == b"%;":
            depth -= 1
