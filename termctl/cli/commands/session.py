"""The console of a command that reads keys in a process of its own."""

from __future__ import annotations

import os
import stat

from termctl.cli.views import output
from termctl.errors import Interrupted
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event
from termctl.terminfo.entry import Entry
from termctl.tty import system
from termctl.tty.reading.console import Console
from termctl.tty.restore.stack import ModeStack
from termctl.tty.system.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence


class CommandConsole(Console):
    """A console that does not drop keys when a signal ends the command.

    In that case `print_unread` gets the events that were read from the terminal but not returned.

    A read raises BrokenPipeError once the reader of our output has gone.
    """

    def __init__(self, tty: str | None, entry: Entry, print_unread: Callable[[list[Event]], None]) -> None:
        super().__init__(ModeStack(Device.open(tty), entry), Decoder(entry, encoding=output.ENCODING))
        self.reader.before_waiting = output.flush
        self._print_unread: Callable[[list[Event]], None] | None = print_unread
        self._pipe = [output.STDOUT] if _is_writing_end(output.STDOUT) else []

    def close(self) -> None:
        self._print_unread = None
        super().close()

    def after_end(self) -> None:
        super().after_end()
        if self._print_unread:
            self._print_unread(self.unread)
            output.flush(patient=False)

    def read_event(self, timeout: float | None, watched: Sequence[int] = ()) -> Event | None:
        try:
            return super().read_event(timeout, self._pipe)
        except Interrupted:
            if system.pipe_has_no_reader(output.STDOUT):
                raise BrokenPipeError from None
        self._pipe.clear()  # on this system it cannot be watched
        return super().read_event(timeout)


def _is_writing_end(fd: int) -> bool:
    """Tell whether `fd` is the write-only end of a pipe. That becomes readable once the reader exits."""
    if not stat.S_ISFIFO(os.fstat(fd).st_mode):
        return False
    try:
        os.read(fd, 0)
    except OSError:
        return True
    return False  # open for reading too, so our own output would look as if the reader had exited
