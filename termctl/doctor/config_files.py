"""The file that each program really reads here, by that program's own order of search."""

import os
from dataclasses import dataclass
from pathlib import Path

from termctl.doctor.finding import Keep

_MOST_BYTES = 1 << 20


@dataclass(frozen=True)
class ConfigFile:
    path: str  # with ~ for the home folder
    text: str | None = None  # None if it is not there
    opening: str = ""  # what it must begin with if it is new, so as not to hide the system's own
    guard: str = "{}"  # what a line needs around it, in a file that other programs read too

    @property
    def lines(self) -> list[str]:
        return (self.text or "").splitlines()

    def has(self, line: str) -> bool:
        present = {one.strip() for one in self.lines}
        return all(one.strip() in present for one in line.strip().splitlines())

    def append(self, line: str) -> Keep:
        line = "\n".join(self.guard.replace("{}", one) for one in line.split("\n"))
        if self.text is None:
            return Keep(self.path, self.opening + line)
        return Keep(self.path, line if self.text.endswith("\n") or not self.text else f"\n{line}")


def folder(variable: str, default: str) -> str:
    return os.environ.get(variable) or default


def config_home() -> str:
    return folder("XDG_CONFIG_HOME", "~/.config")


def read(path: str, opening: str = "", guard: str = "{}") -> ConfigFile:
    home = os.path.expanduser("~").rstrip("/")
    full = os.path.expanduser(path)
    shown = "~" + full.removeprefix(home) if home and full.startswith(home + "/") else full
    try:
        if not Path(full).is_file():  # a FIFO would never end
            return ConfigFile(shown, None, opening, guard)
        with open(full, encoding="utf-8-sig", errors="replace") as file:
            return ConfigFile(shown, file.read(_MOST_BYTES), opening, guard)
    except OSError:
        return ConfigFile(shown, "", opening, guard)


def first_of(*paths: str | None, otherwise: str, opening: str = "") -> ConfigFile:
    found = (read(path) for path in paths if path)
    return next((file for file in found if file.text is not None), None) or read(otherwise, opening)


def including(template: str, path: str) -> str:
    return template.format(path) + "\n" if os.path.isfile(path) else ""


def bash(is_login: bool) -> ConfigFile:
    profile = first_of("~/.bash_profile", "~/.bash_login", "~/.profile", otherwise="~/.bash_profile")
    reads_bashrc = any(".bashrc" in line.partition("#")[0] for line in profile.lines)
    if not is_login or reads_bashrc:
        return read("~/.bashrc")
    if profile.path.endswith("/.profile"):
        return read(profile.path, guard='if [ -n "$BASH_VERSION" ]; then {}; fi')
    return profile


def zsh(dot_folder: str | None = None) -> ConfigFile:
    return read(f"{dot_folder or folder('ZDOTDIR', '~')}/.zshrc")


def fish() -> ConfigFile:
    return read(f"{config_home()}/fish/config.fish")


def inputrc() -> ConfigFile:
    return read(folder("INPUTRC", "~/.inputrc"), including("$include {}", "/etc/inputrc"))


def tmux() -> ConfigFile:
    """Newer versions read them all, and this is the order in which older ones look."""
    in_config = (f"{config_home()}/tmux/tmux.conf", "~/.config/tmux/tmux.conf")
    return first_of("~/.tmux.conf", *in_config, otherwise="~/.tmux.conf")


def screen() -> ConfigFile:
    return read(folder("SCREENRC", "~/.screenrc"))


def vim(in_use: str, loads_plugins: bool) -> ConfigFile:
    """A new vimrc would hide vim's defaults, or an exrc. A plugin hides nothing."""
    if loads_plugins:
        return first_of(in_use, otherwise="~/.vim/plugin/keys.vim")
    return first_of("~/.vimrc", "~/.vim/vimrc", "~/.exrc", otherwise="~/.vimrc")


def nvim() -> ConfigFile:
    """It is read beside init.lua and init.vim alike."""
    return read(f"{config_home()}/{folder('NVIM_APPNAME', 'nvim')}/plugin/keys.vim")
