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
    in_force: str = ""  # for X resources: all of them, from wherever they came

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


def bash_profile() -> ConfigFile:
    return first_of("~/.bash_profile", "~/.bash_login", "~/.profile", otherwise="~/.bash_profile")


def bash(is_login: bool) -> ConfigFile:
    profile = bash_profile()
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


def tmux_startup(in_use: str) -> list[str]:
    """Return the files that tmux reads as it starts. `in_use` are those that a running server names."""
    own = [path for path in in_use.split(",") if os.path.isfile(path) and not path.startswith("/etc/")]
    usual = ["~/.tmux.conf", f"{config_home()}/tmux/tmux.conf", "~/.config/tmux/tmux.conf"]
    present = [path for path in dict.fromkeys(usual) if read(path).text is not None]
    return ["/etc/tmux.conf", *(own or present or usual[:1])]


def tmux(startup: list[str]) -> list[ConfigFile]:
    """A configuration such as Oh my tmux must not be edited, and reads a file of the user's beside itself."""
    files = [read(path) for path in startup[1:]]
    beside = [read(f"{file.path}.local") for file in files if ".local" in (file.text or "")]
    return [*(file for file in beside if file.text is not None), *files]


def screen() -> ConfigFile:
    return read(folder("SCREENRC", "~/.screenrc"))


def vim(in_use: str, loads_plugins: bool) -> list[ConfigFile]:
    """A new vimrc would hide vim's defaults, or an exrc. A plugin hides nothing."""
    if not loads_plugins:
        return [first_of("~/.vimrc", "~/.vim/vimrc", "~/.exrc", otherwise="~/.vimrc")]
    return [first_of(in_use, otherwise="~/.vim/plugin/keys.vim"), read("~/.vim/after/plugin/keys.vim")]


def nvim_folder() -> str:
    return f"{config_home()}/{folder('NVIM_APPNAME', 'nvim')}"


def nvim() -> list[ConfigFile]:
    """These are read beside init.lua and init.vim alike. The second comes after all other plugins."""
    return [read(f"{nvim_folder()}/{place}/keys.vim") for place in ("plugin", "after/plugin")]
