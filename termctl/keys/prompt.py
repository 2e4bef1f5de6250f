"""A user's prompt, made safe to send: colours and styles pass, and every other control stays text."""

from termctl.keys.notation import visible

_CSI = "\x1b["
_CHARSET_RESETS = ("\x1b(B", "\x0f")  # `tput sgr0` prints one of these beside its SGR


def prompt_text(prompt: str) -> str:
    prompt = prompt.replace(f"{_CHARSET_RESETS[0]}{_CSI}m", f"{_CSI}m")
    for reset in _CHARSET_RESETS:
        prompt = prompt.replace(f"{_CSI}m{reset}", f"{_CSI}m")
    return "\n".join(_line(line.expandtabs()) for line in prompt.split("\n"))


def _line(line: str) -> str:
    first, *rest = line.split(_CSI)
    pieces = [visible(first)]
    for piece in rest:
        parameters, final, text = piece.partition("m")
        if final and not parameters.strip("0123456789;:"):
            pieces.append(f"{_CSI}{parameters}m{visible(text)}")
        else:
            pieces.append(visible(_CSI + piece))
    return "".join(pieces)


def without_styles(prompt: str) -> str:
    """Remove the colours and styles from a prompt that `prompt_text` has returned."""
    first, *rest = prompt.split(_CSI)
    return first + "".join(piece.partition("m")[2] for piece in rest)
