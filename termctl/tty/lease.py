"""What has been changed on a terminal, and the promise to undo it."""

from __future__ import annotations

import os

from termctl.errors import TerminalError
from termctl.tty import signals
from termctl.tty.device import Device, wait
from termctl.tty.guardian import Guardian, Plan, remove_folder
from termctl.tty.settings import Settings
from termctl.tty.switches import Switch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

_CHECK_INTERVAL = 0.2
_KEPT = "kept "


class Lease:
    """Every change to a terminal goes through one of these, and is undone on every way out.

    It undoes only its own changes, so that two overlapping programs leave the terminal as it began.
    With `whole`, it restores everything: for when other code may set the driver meanwhile.
    `folder` is removed at the end.
    """

    def __init__(
        self,
        device: Device,
        *,
        whole: bool = False,
        guardian: bool = True,
        folder: str | None = None,
    ) -> None:
        self.device = device
        self.original: Settings | None = None  # what the driver goes back to
        self.applied: Settings | None = None  # what we made of it
        self.suspended = False
        self.resume_count = 0
        self.blanking_count = 0  # how often the alternate screen was entered anew, and so left blank
        self.settle: Callable[[], None] | None = None  # runs between undoing the switches and the driver
        self.after_end: Callable[[], None] | None = None  # runs when all is undone for good
        self.has_guardian = guardian
        self._whole = whole
        self._folder = folder
        self._guardian = Guardian(device) if guardian else None
        self._switches: dict[str, Switch] = {}
        self._child = 0
        self._last_words = b""
        self._loans = 0
        self._before_loan: Settings | None = None
        self._resize_mark: int | None = None

    def change(self, mode: Callable[[Settings], Settings]) -> Settings:
        """Put the driver in a mode, and return its new settings."""
        with signals.Deferred():
            self._begin()
            return self._set(mode)

    def switch(self, name: str, switch: Switch) -> None:
        """Enter the switch now and after each stop, and leave it on each way out."""
        with signals.Deferred():
            self._begin()
            self._switches[name] = switch
            self._brief()
            self.device.write(switch.enter, urgent=True)

    def has_switch(self, name: str) -> bool:
        return name in self._switches

    @property
    def has_picture(self) -> bool:
        return any(switch.holds_picture for switch in self._switches.values())

    def keep_switches(self) -> list[bytes]:
        """Put the switches that are on out of reach of `unswitch`, and return their sequences."""
        self._switches = {_KEPT + name: switch for name, switch in self._switches.items()}
        return [switch.enter for switch in self._switches.values()]

    def has_kept(self, names: Sequence[str]) -> bool:
        return any(_KEPT + name in self._switches for name in names)

    def rewind_switches(self) -> bool:
        """Go back to the switches that were kept. Tell whether there were others."""
        kept = {name: switch for name, switch in self._switches.items() if name.startswith(_KEPT)}
        if len(kept) == len(self._switches):
            return False
        with signals.Deferred():
            # Leaving one may undo a kept one of the same kind, so all go off, and the kept ones on again.
            undo = self._undo(keep_picture=True)
            self._switches = kept
            self._brief()
            if not self.suspended:
                self.device.write(undo + self._redo(keep_picture=True), urgent=True)
        return True

    def leave_with(self, name: str, leave: bytes) -> None:
        """Change what undoes a switch, if it is on."""
        with signals.Deferred():
            if name in self._switches:
                self._switches[name] = Switch(self._switches[name].enter, leave)
                self._brief()

    def unswitch(self, name: str) -> None:
        with signals.Deferred():
            if name in self._switches:
                self._begin()
                self.device.write(self._switches.pop(name).leave, urgent=True)
                self._brief()

    def return_to(self, settings: Settings) -> None:
        """Name other settings than those found as the ones to go back to."""
        with signals.Deferred():
            if self.original not in (None, settings):
                self.original = settings
                self._brief()

    def adopt(self, child: int) -> None:
        """Have the guardian end the process `child` if we are killed; 0 for none."""
        self._child = child
        self._brief()

    def end_with(self, sequence: bytes) -> None:
        """Have this sent after the switches are undone for good."""
        self._last_words = sequence
        self._brief()

    @property
    def is_lent(self) -> bool:
        return self._loans > 0

    def lend(self) -> None:
        """Give the terminal back until `reclaim`. A stop in between does not take it again."""
        with signals.Deferred():
            self._loans += 1
            if not self.suspended:
                self._before_loan = self.device.settings() if self._whole else None
                self._give_back(settle=True)
                self.suspended = True
                self._brief()

    def reclaim(self) -> None:
        with signals.Deferred():
            self._loans = max(self._loans - 1, 0)
            self.resume()
            before = self._before_loan
            if before and not self.suspended:
                self._before_loan = None
                self._set(lambda _: before)

    def note_resize(self) -> None:
        """Remember where in the input a resize belongs."""
        if self._resize_mark is None:
            self._resize_mark = self.device.bytes_read + self.device.bytes_waiting()

    def take_resize_mark(self) -> int | None:
        self.note_resize()
        mark, self._resize_mark = self._resize_mark, None
        return mark

    def check(self) -> float | None:
        """Mend what no signal tells of. Return the seconds until that is worth doing again, if ever."""
        if self.is_lent:
            return None
        if self.suspended:  # `fg` sends no SIGCONT to a job that is running
            self.resume()
            return _CHECK_INTERVAL if self.suspended else None
        original, applied = self.original, self.applied
        if self._whole or not original or not applied or original.has("ICANON") or applied.has("ICANON"):
            return None
        # We found the terminal in another reader's mode, which goes when that reader does.
        if self.device.settings().has("ICANON") and not self.device.is_background():
            self.change(lambda _: applied)
            self.resume()
        return _CHECK_INTERVAL

    def wait(self, readers: list[int], timeout: float | None) -> list[int]:
        """Sleep until a descriptor is readable, a signal comes, or a check is due. Return those that are."""
        if (interval := self.check()) is not None:
            timeout = interval if timeout is None else min(timeout, interval)
        wake = signals.wake_fd()
        ready = wait([*readers, wake], timeout)
        if wake in ready:
            signals.clear_wake()
        return ready

    def suspend(self) -> None:
        with signals.Deferred():
            if not self.suspended:
                # In a script the shell takes the terminal at once, and would be the one to get a reply.
                self._give_back(settle=os.getpgrp() == os.getpid())
                self.suspended = True
                self._brief()

    def resume(self) -> None:
        if self.is_lent:
            return
        with signals.Deferred():
            try:
                if self.device.is_background():
                    self.suspend()  # after SIGSTOP and `bg`, our switches are still on
                    return
                is_still_on, self.suspended = not self.suspended, False
                undo = (
                    self._undo(keep_picture=True) if is_still_on else b""
                )  # so that no mode is pushed twice
                original, applied = self.original, self.applied
                if original and applied:
                    self._set(lambda current: current.with_change(original, applied))
                self._brief()
                self.device.write(undo + self._redo(keep_picture=is_still_on), urgent=True)
                self.resume_count += 1
                if not is_still_on and self.has_picture:
                    self.blanking_count += 1
            except TerminalError:
                pass  # the next read reports the hangup

    def end(self, *, settle: bool = True, keep_folder: bool = False) -> None:
        """Undo everything. The lease can be used again afterwards."""
        with signals.Deferred():
            try:
                if not self.suspended:
                    self._give_back(settle=settle, last_words=self._last_words)
            finally:
                if self._folder and not keep_folder:
                    remove_folder(self._folder)
                if self._guardian:
                    self._guardian.dismiss()
                self.disown()
        if self.after_end:
            self.after_end()

    def disown(self) -> None:
        """Forget the changes without undoing them."""
        if self._guardian:
            self._guardian.disown()
        self.original = self.applied = None
        self.suspended = False
        self._switches.clear()
        self._child = self._loans = 0
        self._last_words = b""
        signals.unregister(self)

    def _begin(self) -> None:
        if self.is_lent:
            raise TerminalError("the terminal is released; use it again after that has ended")
        self.device.require_foreground()
        signals.register(self)
        if self.suspended:
            self.resume()

    def _set(self, mode: Callable[[Settings], Settings]) -> Settings:
        current = self.device.settings()
        wanted = mode(current)
        if wanted == current == self.applied:
            return current
        if self.original is None or self.applied is None:
            self.original = current
        elif not self._whole:  # what others have changed since is theirs, and stays
            self.original = self.original.with_change(self.applied, current)
        self.applied = wanted
        self._brief(current)
        if wanted != current:
            self.applied = self.device.apply(wanted)
            if self.applied != wanted or current != self.original:
                self._brief()
        return self.applied

    def _undo(self, *, keep_picture: bool = False) -> bytes:
        return b"".join(switch.leave for switch in reversed(self._switches_but(keep_picture)))

    def _redo(self, *, keep_picture: bool = False) -> bytes:
        return b"".join(switch.enter for switch in self._switches_but(keep_picture))

    def _switches_but(self, picture: bool) -> list[Switch]:
        return [switch for switch in self._switches.values() if not (picture and switch.holds_picture)]

    def plan(self, *also_ours: Settings) -> Plan:
        """Return what someone else would have to do to end this lease."""
        if self.suspended:
            return Plan(child=self._child, folder=self._folder)
        ours = [self.applied, *also_ours] if self.applied else []
        return Plan(self.original, ours, self._undo() + self._last_words, self._child, self._folder)

    def _brief(self, *also_ours: Settings) -> None:
        if self._guardian:
            self._guardian.brief(self.plan(*also_ours))

    def _give_back(self, *, settle: bool, last_words: bytes = b"") -> None:
        try:
            try:
                self.device.write(self._undo() + last_words, urgent=True)
                if settle and self.settle and not self.device.is_background():
                    self.settle()
            finally:
                self._restore_driver()
        except TerminalError:
            pass  # it hung up, so there is nothing to give back

    def _restore_driver(self) -> None:
        if self.original is None or self.applied is None:
            return
        current = self.device.settings()
        if current != self.applied and self._is_taken_over():
            return
        target = self.original if self._whole else current.with_change(self.applied, self.original)
        if target != current:
            self.device.apply(target)

    def _is_taken_over(self) -> bool:
        """Tell whether another job, which has set the driver its own way, has the terminal now."""
        group = self.device.foreground_group()
        if group is None or group == os.getpgrp():
            return False
        from termctl.tty.processes import has_live_process

        return has_live_process(group)
