"""The errors that termctl raises. Each message is one line that names the cause and the cure."""


class TermctlError(Exception):
    """The base of them all. `status` is the command's exit status."""

    status = 1


class UsageError(TermctlError, ValueError):
    """A value from the caller cannot be used."""

    status = 2


class TerminalError(TermctlError):
    """There is no terminal, it hung up, or it belongs to another job."""

    status = 3


class NoTerminalError(TerminalError):
    """The process has no terminal at all, as under cron."""


class TerminfoError(TermctlError):
    """A terminfo entry is missing or damaged."""


class Interrupted(Exception):
    """A read was cut short by another descriptor that it was watching. It is never shown."""

    def __init__(self, ready: list[int]) -> None:
        self.ready = ready


class TerminfoWarning(UserWarning):
    """Built-in knowledge stands in for a terminfo entry."""


def quoted(text: str) -> str:
    """Return a user's text in a form that is short and safe to show in a message."""
    return repr(text if len(text) <= 80 else text[:77] + "...")
