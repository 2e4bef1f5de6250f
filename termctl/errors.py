"""The errors that termctl raises. Each message is one line that says what is wrong and what to do."""


class TermctlError(Exception):
    """The base class of termctl's errors.

    :ivar status: The exit status of the `termctl` command when it ends with this error.
    """

    status = 1


class UsageError(TermctlError, ValueError):
    """An argument is not valid, such as an unknown key name. This is also a `ValueError`."""

    status = 2


class TerminalError(TermctlError):
    """The terminal cannot be used: it is missing, closed, released or hung up, or another job has it."""

    status = 3


class NoTerminalError(TerminalError):
    """The process has no terminal at all, as under cron."""


class TerminfoError(TermctlError):
    """A terminfo entry is missing or damaged."""


class Interrupted(Exception):
    """A read stopped waiting because another descriptor that it was watching became readable.

    `ready` lists the readable descriptors. termctl catches this itself, so users never see it.
    """

    def __init__(self, ready: list[int]) -> None:
        self.ready = ready


class TerminfoWarning(UserWarning):
    """A terminfo entry is missing or damaged, so termctl uses a built-in entry instead."""


def quoted(text: str) -> str:
    """Return a user's text in a form that is short and safe to show in a message."""
    return repr(text if len(text) <= 80 else text[:77] + "...")
