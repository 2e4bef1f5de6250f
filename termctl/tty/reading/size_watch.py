"""Notice that the window's size has changed."""

from termctl.tty.restore import handlers
from termctl.tty.restore.stack import ModeStack
from termctl.tty.system.signals import signal

_POLL_SECONDS = 0.2


class SizeWatch:
    """Notices a resize by SIGWINCH. If other code, such as readline, handles that signal, it polls."""

    def __init__(self, stack: ModeStack) -> None:
        self._stack = stack
        self._device = stack.device
        self._resize_count = handlers.resize_count
        self._resume_count = stack.resume_count
        self._size = self._device.size()

    def has_changed(self) -> bool:
        """Tell whether the size has changed since the last call.

        The alternate screen is blank after a resume. That counts too, since it needs drawing again.
        """
        has_resumed = self._resume_count != self._stack.resume_count
        self._resume_count = self._stack.resume_count
        is_blank = has_resumed and self._stack.current.is_on_alternate_screen
        was_told = self._resize_count != handlers.resize_count
        if not (is_blank or was_told) and (_hears_resizes() or self._device.size() == self._size):
            return False
        self._resize_count = handlers.resize_count
        self._size = self._device.size()
        return True

    def shorten(self, timeout: float | None) -> float | None:
        """Return how long a wait of `timeout` may sleep without missing a change."""
        if _hears_resizes():
            return timeout
        return _POLL_SECONDS if timeout is None else min(timeout, _POLL_SECONDS)


def _hears_resizes() -> bool:
    return handlers.handles(signal.SIGWINCH)
