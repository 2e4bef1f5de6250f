"""tmux's bindings: those of the server that we run in, or else of a private one."""

import os

from termctl.doctor import multiplexer
from termctl.doctor.commands import installed_version
from termctl.doctor.facts import Facts
from termctl.doctor.finding import Keep
from termctl.doctor.programs.fresh_copy import FreshCopy, fresh_copy
from termctl.doctor.programs.keymap import Keymap, NoAnswer
from termctl.tty.state import driver_modes
from termctl.tty.state.emulator_modes import PROTOCOLS


def ask(facts: Facts, change: Keep | None) -> Keymap:
    if facts.tmux and change is None:
        keymap = Keymap(version=facts.tmux.version)
        listing = facts.tmux.listing
    else:
        with fresh_copy(facts) as copy:
            keymap, listing = _ask_private_server(copy, facts, change)
        keymap.version = installed_version("tmux")
    keymap.every_binding = {**multiplexer.bindings_in(listing)}
    keymap.options = multiplexer.options_in(listing)
    keymap.by_name = multiplexer.root_bindings(listing)
    for name, action in keymap.by_name.items():
        if name.startswith("User") and (text := keymap.options.get(f"user-keys[{name[4:]}]")):
            keymap.by_bytes[os.fsencode(text).decode("unicode_escape").encode("latin-1", "replace")] = action
    keymap.files = facts.tmux_files
    keymap.settings = driver_modes.raw(facts.settings)
    if not facts.tmux:
        keymap.turns_keypad_on = True
        keymap.asks_for_protocol = keymap.options.get("extended-keys") in ("on", "always")
        keymap.protocol = PROTOCOLS["modify-other-keys"] if keymap.asks_for_protocol else None
    return keymap


def _ask_private_server(copy: FreshCopy, facts: Facts, change: Keep | None) -> tuple[Keymap, str]:
    files = [os.path.expanduser(path) for path in facts.tmux_startup_files]
    if change:
        # A configuration may read the file that is on trial, or itself, by name.
        copies = {path: copy.mirror.copy(path) for path in files[1:]}
        copy.mirror.add_line(change)
        for mirrored in copies.values():
            for path in (*copies, change.file):
                copy.mirror.redirect(mirrored, path)
        files[1:] = map(str, copies.values())
    # The server reads the files on our command, so that we get to see their errors.
    socket = str(copy.folder / "socket")
    copy.start(["sh", copy.script("start.tmux.sh"), socket, *files], {}, hides_tmux=False)
    copy.wait_until(copy.has_listing)
    copy.wait_until_all_is_idle()  # a plugin may be loading in the background
    keymap = Keymap(messages=copy.keymap().messages)
    listing = multiplexer.listing_of("-S", socket)
    if not listing:
        raise NoAnswer("is not installed, or did not start")
    return keymap, copy.without_our_paths(listing)
