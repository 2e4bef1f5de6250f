"""The changes that this process has made to a terminal, and how they are undone."""

from __future__ import annotations

from _thread import RLock

from termctl.errors import TerminalError
from termctl.terminfo.entry import Entry
from termctl.tty import system
from termctl.tty.restore import guardian, handlers
from termctl.tty.restore.guardian import Plan
from termctl.tty.restore.nesting import Nesting
from termctl.tty.state import NO_DRIVER, State, driver_modes, transition
from termctl.tty.state.driver_modes import Outer
from termctl.tty.state.emulator_modes import SCREENS, KittyStack, Mode, left_by_a_crash
from termctl.tty.state.settings import Settings
from termctl.tty.system import signals
from termctl.tty.system.device import Device, wait
from termctl.tty.system.signals import Deferred, signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from termctl.tty.state import Change
    from termctl.tty.state.emulator_modes import Values

IDLE, ACTIVE, STOPPED, LENT = "idle", "active", "stopped", "lent"

_CHECK_SECONDS = 0.2
_LONGEST_SLEEP_IN_HOST_PROGRAM = 1

# In a forked child: the emulator modes that the parent keeps on, by the terminal's number.
_parents_modes: dict[int, Values] = {}


class Layer:
    """Changes that are taken back together, such as those of one read."""

    def __init__(self) -> None:
        self.changes: list[Change] = []
        self.expects_reports = False  # if so, late reports are drained when the layer goes


class ModeStack:
    """Every temporary change to a terminal goes through one of these, and is undone on every way out.

    `original` is the state that we found. `base` is that with our lasting changes. The layers lie on top, and
    give the state that is `wanted`. `current` is the state that we last left the terminal in. Each method
    below picks a target, and goes there from `current` by `transition`.

    phase    the terminal is in    the phase ends by                       and becomes
    IDLE     its own state         `change`                                ACTIVE
    ACTIVE   the wanted state      `stop`, as at Ctrl-Z                    STOPPED
    STOPPED  the original state    `resume` in the foreground, as at `fg`  ACTIVE
    LENT     the original state    the last `reclaim`                      ACTIVE; STOPPED in the background

    From any phase, `lend` leads to LENT, and `end` to IDLE.

    What others change in the driver meanwhile stays, so that overlapping programs leave the terminal as it
    began. With `restores_all` it is undone too: that is for when we run the other code, as under `-- CMD`.
    `known` are emulator modes that the caller knows to be in force.
    """

    def __init__(
        self,
        device: Device,
        entry: Entry,
        *,
        restores_all: bool = False,
        is_guarded: bool = True,
        known: Values | None = None,
    ) -> None:
        self.device = device
        self.entry = entry
        self.is_guarded = is_guarded
        self.nesting = Nesting(device)
        self.lock = RLock()  # held for every use of the terminal but a wait
        self._waker: signals.Waker | None = signals.waker()
        self.resume_count = 0  # after a resume, what was drawn may be gone
        self.drain: Callable[[], None] | None = None  # takes in the reports that are still on their way
        self.after_end: Callable[[], None] | None = None
        self._restores_all = restores_all
        self._known = known or {}
        self.original = self.base = self.wanted = self.current = State()
        self._forget_changes()
        system.tell_of_forks(self)

    def _forget_changes(self) -> None:
        self.phase = IDLE
        self.expects_reports = False  # as for a layer, but of the lasting changes
        self.layers: list[Layer] = []
        self._loans = 0
        self._resent_at_end: set[Mode] = set()

    @property
    def is_active(self) -> bool:
        return self.phase == ACTIVE

    @property
    def is_away(self) -> bool:
        """Whether someone else has the terminal for now."""
        return self.phase in (STOPPED, LENT)

    def outer(self) -> Outer | None:
        """Return the driver settings of the stacks or commands around this one, if there are any."""
        command, stacks = self.nesting.outer_drivers, self._outer_stacks()
        if not stacks:
            return command
        return Outer(command.first if command else stacks[0].original.driver, stacks[-1].current.driver)

    # Making changes

    def begin(self) -> None:
        """Look at the terminal, and make sure that we may change it. `change` does this by itself."""
        with self.lock:
            if self.phase == LENT:
                raise TerminalError("the terminal is released; use it again after the released() block")
            self.device.require_foreground()
            handlers.register(self)
            if self.phase == IDLE:
                self._take_over()
            elif self.phase == STOPPED:
                self.resume()

    def change(self, change: Change, layer: Layer | None = None) -> None:
        """Make a change that lasts until `end`, or one that lasts until its layer is removed."""
        with self.lock, Deferred():
            self.begin()
            self._notice_others()
            if layer is None:
                self.base = change(self.base)
            else:
                layer.changes.append(change)
                if layer not in self.layers:
                    self.layers.append(layer)
            self._go_to(self._work_out_wanted())

    def remove(self, layer: Layer) -> None:
        with self.lock, Deferred():
            if layer not in self.layers:
                return
            self.layers.remove(layer)
            try:
                if self.is_active and not self.device.is_background():
                    self._notice_others()
                    self._undo_emulator(self._work_out_wanted(), drains=layer.expects_reports)
                    self._go_to(self.wanted)
                else:
                    self._work_out_wanted()
            except TerminalError:
                pass  # the next read reports the hangup

    def undo_all_but(self, kept: Iterable[Mode]) -> None:
        """Go back to the original state, but for these emulator modes, which stay until `end`."""
        with self.lock, Deferred():
            self.layers.clear()
            self.base = self.wanted = self.original.with_modes_of(self.wanted, kept)
            try:
                if self.is_active and not self.device.is_background():
                    self.nesting.wait_for_inner()
                    self.nesting.withdraw_record()
                    self._undo_emulator(self.wanted, drains=self.expects_reports)
                    self._restore_driver()
                    self.expects_reports = False
                    self.nesting.admit_inner()
            except TerminalError:
                pass  # it has hung up

    def return_to(self, settings: Settings) -> None:
        """Restore these driver settings at the end, instead of the ones that we found."""
        with self.lock, Deferred():
            if self.phase != IDLE:
                self.original = self.original.with_driver(settings)
                self._update_guardian()

    def doubt(self, modes: Iterable[Mode]) -> None:
        """Have the next change send these modes, even if we believe them to be set already."""
        with self.lock, Deferred():
            self.begin()
            self.current = self.current.with_unknown(mode for mode in modes if mode in self.current.emulator)

    def expect_leftovers(self, *, of_a_crash: bool) -> None:
        """Say that other code writes to the terminal, so `end` must send some modes whatever we believe.

        It sends the modes that outer commands have set, and those that we set to the value they already had.
        With `of_a_crash`, it also sends every mode that a crash may leave on. Each call replaces the last.
        """
        with self.lock, Deferred():
            crash_modes = left_by_a_crash(self.entry) if of_a_crash else []
            original, wanted = self.original, self.wanted
            kept = [*original.emulator]
            kept += [mode for mode, value in wanted.emulator.items() if value == original.value(mode)]
            # A program pops only what it has pushed, so a kitty stack is safe from all but a crash.
            self._resent_at_end = {*crash_modes, *(mode for mode in kept if not isinstance(mode, KittyStack))}
            self._update_guardian()

    # Moving from one phase to another

    def stop(self, *, ahead_of_the_shell: bool = False) -> None:
        """Give the terminal back, because the process is about to stop.

        `ahead_of_the_shell` means that the shell has not taken the terminal back yet. Then there is time to
        drain reports, and to stop the outer holds first.
        """
        with self.lock, Deferred():
            if self.is_active:
                self._give_back(drains=ahead_of_the_shell)
                self.phase = STOPPED
                if ahead_of_the_shell:
                    self.nesting.stop_outer_holds()

    def resume(self) -> None:
        """Enter our modes again, on top of whatever the user has changed meanwhile."""
        self._enter_again(keeps_others_changes=True)

    def lend(self) -> None:
        """Give the terminal back until `reclaim`. A stop and `fg` in between do not take it again."""
        with self.lock, Deferred():
            if self.phase == IDLE:
                self._take_over()
            if self.is_active:
                self._notice_others()
                self._give_back(drains=True)
            self.nesting.admit_inner()
            self.phase = LENT
            self._loans += 1

    def reclaim(self) -> None:
        with self.lock, Deferred():
            if self.phase != LENT:
                return
            self._loans -= 1
            if self._loans == 0:
                self.phase = STOPPED
                self._enter_again(keeps_others_changes=not self._restores_all)

    def end(self, *, drains: bool = True) -> None:
        """Undo everything. The stack can be used again afterwards."""
        with self.lock, Deferred():
            try:
                if self.is_active:
                    self._give_back(drains=drains, is_final=True)
            finally:
                guardian.cancel_restore(id(self))
                self.nesting.admit_inner()
                self._forget_changes()
                self.base = self.wanted = self.current = self.original
                handlers.unregister(self)
        if self.after_end:
            self.after_end()

    def close(self) -> None:
        """Undo everything, and close the device."""
        try:
            self.end()
        finally:
            self.drain = self.after_end = self._waker = None
            self.device.close()

    def after_fork(self) -> None:
        """Forget the changes, since the parent undoes them. The child treats them as its original state."""
        if self.is_active and self.current.emulator:
            number = system.device_number(self.device.input)
            _parents_modes[number] = {**_parents_modes.get(number, {}), **self.current.emulator}
        self.lock = RLock()
        self._waker = self._waker and signals.waker()
        self.nesting.after_fork()
        self._forget_changes()

    # Waiting

    def wait(self, readers: list[int], timeout: float | None) -> list[int]:
        """Sleep until a descriptor is readable, we are woken, or a check is due. Return the ready ones."""
        limits = [timeout, self.check()]
        if signals.is_in_host_program():  # there, a signal that comes just before the sleep does not end it
            limits.append(_LONGEST_SLEEP_IN_HOST_PROGRAM)
        waker = self._waker
        if waker is None:
            raise TerminalError("the terminal is closed; open a new one")
        ready = wait([*readers, waker.fd], min((one for one in limits if one is not None), default=None))
        if waker.fd in ready:
            waker.clear()
        return ready

    def wake(self) -> None:
        """End the `wait` that is going on, or else the next one."""
        if waker := self._waker:
            waker.wake()

    def check(self) -> float | None:
        """Enter our modes again if they were lost without a signal. Return the seconds to the next check."""
        if self.phase == STOPPED:  # `fg` sends no SIGCONT to a job that is running
            self.resume()
            return _CHECK_SECONDS if self.phase == STOPPED else None
        if not self._may_be_put_back_in_cooked_mode():
            return None
        with self.lock:
            is_lost = self._may_be_put_back_in_cooked_mode() and self.device.settings().has("ICANON")
            if is_lost and not self.device.is_background():
                self._enter_again(keeps_others_changes=False)
        return _CHECK_SECONDS

    def _may_be_put_back_in_cooked_mode(self) -> bool:
        if not self.is_active or self.current.driver == NO_DRIVER or self.current.driver.has("ICANON"):
            return False
        if self._restores_all:  # the code that we run may want lines
            return False
        # We may have found the terminal in another reader's mode, which goes when that reader does.
        # And with no handler for SIGCONT, we do not hear that the shell has had the terminal.
        return not self.original.driver.has("ICANON") or not handlers.handles(signal.SIGCONT)

    # The steps that the methods above use

    def _read_driver(self) -> Settings:
        return NO_DRIVER if self.device.control is None else self.device.settings()

    def _outer_stacks(self) -> list[handlers.Stack]:
        """Return the stacks of this process that had changed the terminal before this one."""
        older = handlers.stacks.copy()
        if self in older:
            del older[older.index(self) :]
        own_input = self.device.input
        return [
            one for one in older if one.is_active and system.is_same_terminal(one.device.input, own_input)
        ]

    def _modes_of_others(self) -> Values:
        """Return the emulator modes that an outer stack or an outer command keeps on."""
        if outer := self._outer_stacks():
            return outer[-1].current.emulator
        parents = _parents_modes.get(system.device_number(self.device.input), {}) if _parents_modes else {}
        return {**self.nesting.outer_modes(), **parents, **self._known}

    def _take_over(self) -> None:
        self.nesting.wait_for_outer()
        found = State(self._read_driver(), self._modes_of_others())
        self.original = self.base = self.wanted = self.current = found
        self.phase = ACTIVE

    def _work_out_wanted(self) -> State:
        state = self.base
        for layer in self.layers:
            for change in layer.changes:
                state = change(state)
        self.wanted = state
        return state

    def _notice_others(self) -> None:
        """Take in what other code has changed in the driver since we last set it."""
        last, now = self.current.driver, self._read_driver()
        self.base = self.base.with_driver(self.base.driver.with_change(last, now))
        self._accept_driver(now)

    def _accept_driver(self, now: Settings) -> None:
        """Note that others have set the driver. Unless we restore all, their changes are to stay."""
        if not self._restores_all:
            self.original = self.original.with_driver(
                self.original.driver.with_change(self.current.driver, now)
            )
        self.current = self.current.with_driver(now)

    def _enter_again(self, *, keeps_others_changes: bool) -> None:
        with self.lock, Deferred():
            if self.phase not in (ACTIVE, STOPPED):
                return
            try:
                if self.device.is_background():
                    self.stop()  # after SIGSTOP and `bg`, our modes are still on
                    return
                self.nesting.wait_for_outer()
                if self.is_active:
                    # We had no chance to give it back, and the shell may have turned some of our modes off.
                    # So all go off and on again, but for the alternate screen, which would be cleared.
                    bare = State(self.current.driver, self.original.emulator)
                    self._go_to(bare.with_modes_of(self.current, SCREENS))
                self.phase = ACTIVE
                self._update_guardian(self.wanted)  # now, so that little comes between reading and setting
                self._go_to(self._target_on_return(keeps_others_changes))
                self.resume_count += 1
            except TerminalError:
                pass  # the next read reports the hangup
            self.nesting.admit_inner()
            self.wake()

    def _target_on_return(self, keeps_others_changes: bool) -> State:
        now, original = self._read_driver(), self.original.driver
        # The program that we run goes on at the same moment as we do, and may have set its own mode already.
        has_own_mode = self._restores_all and now != original and not now.has("ICANON")
        if has_own_mode and keeps_others_changes and self.base.driver.has("ICANON"):
            self._accept_driver(now)
            return self._work_out_wanted().with_driver(now)
        if keeps_others_changes:
            without_us = original.with_change(self.current.driver, now)
            self.base = self.base.with_driver(without_us.with_change(original, self.base.driver))
        self._accept_driver(now)
        return self._work_out_wanted()

    def _give_back(self, *, drains: bool, is_final: bool = False) -> None:
        self.nesting.wait_for_inner()
        if is_final:
            self.nesting.withdraw_record()
        expects_reports = self.expects_reports or any(layer.expects_reports for layer in self.layers)
        try:
            try:
                if is_final:  # an outer command may have ended before us
                    self.original = State(self.original.driver, self._modes_of_others())
                self._undo_emulator(self.original, drains=drains and expects_reports, repairs=is_final)
            finally:
                self._restore_driver()
        except TerminalError:
            pass  # it has hung up, so there is nothing to give back
        guardian.cancel_restore(id(self))
        self.nesting.leave_outer()

    def _restore_driver(self) -> None:
        """Restore the driver, unless the shell already has the terminal and has made its own settings."""
        is_taken = self.device.is_taken_by_another_job()
        ours, original = self.current.driver, self.original.driver
        # A mode of an outer command must not land on the shell's prompt.
        target = self.nesting.without_departed(original, our_job_too=is_taken)
        now = self._read_driver()
        if now != ours and self.device.is_taken_by_another_job():
            return
        # `base` stays as it is: at a stop, a program that we run may be halfway through its own restore.
        self._accept_driver(now)
        self._go_to(self.current.with_driver(target.with_change(original, self.original.driver)))

    def _undo_emulator(self, target: State, *, drains: bool, repairs: bool = False) -> None:
        """Undo the emulator's modes. Call it before restoring the driver, or late reports would be echoed."""
        drain = self.drain if drains and not self.device.is_background() else None
        if drain:
            self._accept_driver(self._read_driver())
        self._go_to(
            target.with_driver(driver_modes.quiet(self.current.driver) if drain else self.current.driver)
        )
        if repairs:
            self.device.write(self._repairs(), urgent=True)
        if drain:
            drain()

    def _go_to(self, target: State) -> None:
        settings, sequences = transition(self.current, target, self.entry)
        if settings is None and not sequences:
            self.current = target
            return
        self._update_guardian(target)
        if settings is not None:
            self.current = self.current.with_driver(self.device.apply(settings))  # it may take only a part
        self.current = target.with_driver(self.current.driver)
        self.device.write(sequences, urgent=True)
        self._update_guardian()

    def _repairs(self) -> bytes:
        """Return what puts back the modes that other code may have changed. It follows our own undoing."""
        if not self._resent_at_end:
            return b""
        return transition(self.original.with_unknown(self._resent_at_end), self.original, self.entry)[1]

    def plan(self, *possible: State) -> Plan:
        """Return how to give the terminal back, when it may be in any of these states."""
        drivers = dict.fromkeys(state.driver for state in possible if state.driver != self.original.driver)
        modes = {mode: value for state in possible for mode, value in state.emulator.items()}
        _, undo = transition(State(self.original.driver, modes), self.original, self.entry)
        return Plan(self.original.driver, [*drivers], undo + self._repairs())

    def _update_guardian(self, *next_states: State) -> None:
        if not (self.is_guarded and self.is_active):
            return
        plan = self.plan(self.current, *next_states)
        if plan.ours or plan.undo:
            nesting = self.nesting
            guardian.restore_on_death(id(self), plan, self.device, nesting.own_lock, nesting.outer_locks)
        else:
            guardian.cancel_restore(id(self))
