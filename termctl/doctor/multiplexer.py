"""The tmux or screen that termctl runs in."""

import os
import re
from dataclasses import dataclass

from termctl.doctor.commands import output_of, parse_version
from termctl.doctor.config_files import ConfigFile
from termctl.tty.state.emulator_modes import QUERIED_MODES

_FORMATS = [
    *"pane_tty version socket_path session_name escape-time extended-keys prefix prefix2".split(),
    *"client_tty client_termname client_termtype client_termfeatures".split(),
    *"scroll_region_upper scroll_region_lower config_files".split(),
    *(mode.tmux_flag for mode in QUERIED_MODES if mode.tmux_flag),
]
_BINDING = re.compile(r"bind-key\s+(?:-r\s+)?-T\s+(\S+)\s+(\S+)\s+(.*)")


@dataclass
class Tmux:
    formats: dict[str, str]
    listing: str = ""  # of its bindings and options

    @property
    def root_bindings(self) -> dict[str, str]:
        return root_bindings(self.listing)

    @property
    def version(self) -> tuple[int, ...]:
        return parse_version(self.formats["version"])

    @property
    def extended_keys(self) -> str:
        """off, on or always."""
        return {"0": "off", "1": "on"}.get(self.formats["extended-keys"], self.formats["extended-keys"])


def ask_tmux(tty: str) -> Tmux | None:
    """Return None unless `tty` is a pane of the server in $TMUX. New windows inherit that too."""
    if not os.environ.get("TMUX"):
        return None
    panes = output_of("tmux", "list-panes", "-a", "-F", "#{pane_id} #{pane_tty}") or ""
    by_tty = {path: pane for pane, _, path in (line.partition(" ") for line in panes.splitlines())}
    pane = os.environ.get("TMUX_PANE") if tty == "/dev/tty" else by_tty.get(tty)
    if pane is None:
        return None
    template = "\n".join(f"#{{{name}}}" for name in _FORMATS)
    values = (output_of("tmux", "-u", "display-message", "-p", "-t", pane, template) or "").split("\n")[:-1]
    if len(values) != len(_FORMATS):
        return None
    return Tmux(dict(zip(_FORMATS, values, strict=True)), listing_of())


def listing_of(*server_options: str) -> str:
    """Return a server's bindings, and then its options."""
    questions = "list-keys ; show-options -s ; show-options -g".split()
    return output_of("tmux", "-u", *server_options, *questions) or ""


def bindings_in(listing: str) -> dict[tuple[str, str | bytes], str]:
    """Return the action for each key table and key."""
    matches = filter(None, map(_BINDING.fullmatch, listing.splitlines()))
    return {(match[1], _unquoted(match[2])): match[3] for match in matches}


def root_bindings(listing: str) -> dict[str, str]:
    return {str(key): action for (table, key), action in bindings_in(listing).items() if table == "root"}


def options_in(listing: str) -> dict[str, str]:
    pairs = (line.partition(" ") for line in listing.splitlines() if not line.startswith("bind-key"))
    return {name: value.strip("\"'") for name, _, value in pairs}


def _unquoted(name: str) -> str:
    if len(name) > 2 and name[0] == name[-1] and name[0] in "'\"":
        name = name[1:-1]
    return re.sub(r"\\(.)", r"\1", name)


def forget_prefix(tmux: Tmux) -> None:
    """After a press of the prefix, tmux would take the user's next key too."""
    output_of("tmux", "switch-client", "-c", tmux.formats["client_tty"], "-T", "root")


def screen_command_key(file: ConfigFile) -> str:
    """Return GNU screen's command key as `^A`. It cannot be asked, so its file is read."""
    return str(["^A", *re.findall(r"^\s*escape\s+['\"]?(\^.|.)", file.text or "", re.MULTILINE)][-1]).upper()
