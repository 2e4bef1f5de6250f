"""The tmux or screen that termctl runs in."""

import os
import re
from dataclasses import dataclass, field

from termctl.doctor.commands import output_of, parse_version
from termctl.doctor.config_files import ConfigFile
from termctl.tty.state.emulator_modes import QUERIED_MODES

_FORMATS = [
    *"pane_tty version socket_path session_name escape-time extended-keys prefix prefix2".split(),
    *"client_tty client_termname client_termtype client_termfeatures".split(),
    *"scroll_region_upper scroll_region_lower".split(),
    *(mode.tmux_flag for mode in QUERIED_MODES if mode.tmux_flag),
]
_ROOT_BINDING = re.compile(r"bind-key\s+(?:-r\s+)?-T\s+root\s+(\S+)\s+(.*)")


@dataclass
class Tmux:
    formats: dict[str, str]
    root_bindings: dict[str, str] = field(default_factory=dict)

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
    listing = output_of("tmux", "-u", "list-keys", "-T", "root") or ""
    return Tmux(dict(zip(_FORMATS, values, strict=True)), root_bindings(listing))


def root_bindings(listing: str) -> dict[str, str]:
    matches = filter(None, map(_ROOT_BINDING.fullmatch, listing.splitlines()))
    return {_unquoted(match[1]): match[2] for match in matches}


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
