"""Notice that the window's size has changed."""

from termctl.tty import signals
from termctl.tty.lease import Lease

_POLL_SECONDS = 0.2


class SizeWatch:
    """By SIGWINCH or, where that signal is someone else's (as readline's is), by looking now and then."""

    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._device = lease.device
        self._count = self._current_count()
        self._size = self._device.size()

    def has_changed(self) -> bool:
        """Tell whether it has since the last call. A screen gone blank counts: it needs drawing too."""
        if self._count == self._current_count() and (
            signals.hears_resizes() or self._device.size() == self._size
        ):
            return False
        self._count = self._current_count()
        self._size = self._device.size()
        return True

    def _current_count(self) -> int:
        return signals.resize_count + self._lease.blanking_count

    def shorten(self, timeout: float | None) -> float | None:
        """Return how long a wait of `timeout` may sleep without missing a change."""
        if signals.hears_resizes():
            return timeout
        return _POLL_SECONDS if timeout is None else min(timeout, _POLL_SECONDS)
