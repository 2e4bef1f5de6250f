"""tmux's root bindings: those of the server that we run in, or else of a private one."""

import tempfile

from termctl.doctor.commands import installed_version, output_of
from termctl.doctor.facts import Facts
from termctl.doctor.multiplexer import root_bindings
from termctl.doctor.programs.keymap import Keymap
from termctl.doctor.programs.private_pty import DEADLINE
from termctl.tty import modes, switches


def ask(facts: Facts) -> Keymap | None:
    if facts.tmux:
        return Keymap(
            by_name=facts.tmux.root_bindings, version=facts.tmux.version, settings=modes.raw(facts.settings)
        )
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:  # a socket's path must be short
        server = ("tmux", "-u", "-S", f"{folder}/socket")
        questions = ("list-keys", "-T", "root", ";", "display-message", "-p", "#{extended-keys}")
        listing = output_of(*server, "new-session", "-d", "cat", ";", *questions, seconds=DEADLINE)
        output_of(*server, "kill-server")
    if listing is None:
        return None
    has_extended_keys = listing.split()[-1] in ("on", "always")
    return Keymap(
        by_name=root_bindings(listing),
        version=installed_version("tmux"),
        settings=modes.raw(facts.settings),
        turns_keypad_on=True,
        protocol=switches.PROTOCOLS["modify-other-keys"] if has_extended_keys else None,
    )
