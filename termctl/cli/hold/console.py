"""The helper's console. The hold's modes last across requests, and a request's own modes end with it."""

from __future__ import annotations

from termctl.cli.views import output
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event
from termctl.tty.reading.console import Console
from termctl.tty.restore.stack import ModeStack
from termctl.tty.state.driver_modes import Outer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence


class HeldConsole(Console):
    """Each read goes through `attend`, which serves the script's other requests while it waits."""

    def __init__(self, stack: ModeStack, attend: Callable[[float | None], Event | None]) -> None:
        super().__init__(stack, Decoder(stack.entry, encoding=output.ENCODING))
        self._attend = attend
        self._hold: Outer | None = None

    def note_held_mode(self) -> None:
        """Record the current mode as the hold's, so that later reads know that they are inside a hold."""
        outer = self.stack.outer()
        self._hold = Outer(outer.first if outer else self.stack.original.driver, self.settings)

    def outer(self) -> Outer | None:
        return self._hold or super().outer()

    def read_event(self, timeout: float | None, watched: Sequence[int] = ()) -> Event | None:
        return self._attend(timeout)

    def read_directly(self, timeout: float | None, watched: Sequence[int]) -> Event | None:
        return super().read_event(timeout, watched)
