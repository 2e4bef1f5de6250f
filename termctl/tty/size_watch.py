"""Notice that the window's size has changed."""

from termctl.tty import signals
from termctl.tty.device import Device

_POLL_SECONDS = 0.2


class SizeWatch:
    """By SIGWINCH or, where that signal is someone else's (as readline's is), by looking now and then."""

    def __init__(self, device: Device) -> None:
        self._device = device
        self._count = signals.resize_count
        self._size = device.size()

    def has_changed(self) -> bool:
        """Tell whether it has since the last call."""
        if self._count == signals.resize_count and (
            signals.hears_resizes() or self._device.size() == self._size
        ):
            return False
        self._count = signals.resize_count
        self._size = self._device.size()
        return True

    def shorten(self, timeout: float | None) -> float | None:
        """Return how long a wait of `timeout` may sleep without missing a change."""
        if signals.hears_resizes():
            return timeout
        return _POLL_SECONDS if timeout is None else min(timeout, _POLL_SECONDS)
