"""The configuration file that each terminal reads on this machine."""

import os
import re

from termctl.doctor.commands import output_of, parse_version
from termctl.doctor.config_files import ConfigFile, config_home, first_of, folder, including, read

SYSTEM_FOOT_INI = "/etc/xdg/foot/foot.ini"
SYSTEM_KEYTAB = "/usr/share/konsole/default.keytab"
_FIRST_WITH_TOML = 2000  # 0.13, as Alacritty reports its terminal library


def kitty(version: tuple[int, ...]) -> ConfigFile:
    if own := os.environ.get("KITTY_CONFIG_DIRECTORY"):
        return read(f"{own}/kitty.conf")
    usual = f"{config_home()}/kitty/kitty.conf"
    return first_of(
        usual, "~/.config/kitty/kitty.conf", "~/Library/Preferences/kitty/kitty.conf", otherwise=usual
    )


def alacritty(version: tuple[int, ...]) -> ConfigFile:
    if len(version) > 1:
        reads_toml = version[1] >= _FIRST_WITH_TOML
    else:
        reads_toml = parse_version(output_of("alacritty", "--version") or "") >= (0, 13)
    stems = [
        f"{config_home()}/alacritty/alacritty",
        f"{config_home()}/alacritty",
        "~/.config/alacritty/alacritty",
    ]
    stems += ["~/.alacritty", "/etc/xdg/alacritty/alacritty", "/etc/alacritty/alacritty"]
    # The first versions with TOML still read a YAML file where there is no other, which a new one would hide.
    endings = ("toml", "yml") if reads_toml else ("yml",)
    paths = [f"{stem}.{ending}" for ending in endings for stem in stems]
    return first_of(*paths, otherwise=paths[0])


def foot(version: tuple[int, ...]) -> ConfigFile:
    return read(f"{config_home()}/foot/foot.ini", including("include={}", SYSTEM_FOOT_INI))


def wezterm(version: tuple[int, ...]) -> ConfigFile:
    in_use = os.environ.get("WEZTERM_CONFIG_FILE")
    return first_of(
        in_use, "~/.wezterm.lua", f"{config_home()}/wezterm/wezterm.lua", otherwise="~/.wezterm.lua"
    )


def ghostty(version: tuple[int, ...]) -> ConfigFile:
    """It reads them all, and the last has the say."""
    folders = ("~/Library/Application Support/com.mitchellh.ghostty", f"{config_home()}/ghostty")
    paths = [f"{one}/{name}" for one in folders for name in ("config.ghostty", "config")]
    return first_of(*paths, otherwise=paths[-1])


def konsole(version: tuple[int, ...]) -> ConfigFile:
    """Return the key table of the default profile."""
    data = f"{folder('XDG_DATA_HOME', '~/.local/share')}/konsole"
    profile = _setting(read(f"{config_home()}/konsolerc"), "DefaultProfile")
    table = profile and _setting(read(f"{data}/{profile}"), "KeyBindings")
    return read(f"{data}/{table or 'default'}.keytab")


def _setting(file: ConfigFile, name: str) -> str | None:
    found = re.search(rf"^{name}=([^/\n]+)$", file.text or "", re.MULTILINE)
    return found[1] if found else None
