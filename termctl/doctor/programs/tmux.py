"""tmux's root bindings: those of the server that we run in, or else of a private one."""

import tempfile

from termctl.doctor.commands import installed_version, output_of
from termctl.doctor.facts import Facts
from termctl.doctor.multiplexer import root_bindings
from termctl.doctor.programs.fresh_copy import DEADLINE
from termctl.doctor.programs.keymap import Keymap, NoAnswer
from termctl.doctor.programs.sandbox import Sandbox
from termctl.tty.state import driver_modes
from termctl.tty.state.emulator_modes import PROTOCOLS
from termctl.tty.system import signals


def ask(facts: Facts) -> Keymap:
    if facts.tmux:
        return Keymap(
            by_name=facts.tmux.root_bindings,
            version=facts.tmux.version,
            file=facts.tmux_file,
            settings=driver_modes.raw(facts.settings),
        )
    # A socket's path must be short.
    with signals.Deferred() as deferred, tempfile.TemporaryDirectory(dir="/tmp") as folder:
        sandbox = Sandbox(folder)

        def prepare() -> None:
            signals.signal.pthread_sigmask(signals.signal.SIG_SETMASK, deferred.previous)
            sandbox.enter()

        server = ("tmux", "-u", "-S", f"{folder}/socket")
        questions = ("list-keys", "-T", "root", ";", "display-message", "-p", "#{extended-keys}")
        listing = output_of(
            *server, "new-session", "-d", "cat", ";", *questions, seconds=DEADLINE, prepare=prepare
        )
        sandbox.end_all()
        output_of(*server, "kill-server")
    if listing is None:
        raise NoAnswer("is not installed, or did not start")
    has_extended_keys = listing.split()[-1] in ("on", "always")
    return Keymap(
        by_name=root_bindings(listing),
        version=installed_version("tmux"),
        settings=driver_modes.raw(facts.settings),
        file=facts.tmux_file,
        turns_keypad_on=True,
        asks_for_protocol=has_extended_keys,
        protocol=PROTOCOLS["modify-other-keys"] if has_extended_keys else None,
    )
