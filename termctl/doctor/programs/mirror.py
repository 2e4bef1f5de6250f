"""Copies of configuration files, in surroundings that look like the originals'."""

import os
import re
import shutil
from contextlib import suppress
from itertools import islice
from pathlib import Path

from termctl.doctor.config_files import config_home
from termctl.doctor.finding import Keep

_MOST_ENTRIES = 2000  # a folder with more, such as /nix/store, is only on the way to a configuration


def _absolute(path: str | Path) -> Path:
    return Path(os.path.abspath(os.path.expanduser(path)))


class Mirror:
    """A folder that stands for `/`.

    Configurations find their other files beside their own. So each folder on the way to a copy is real, and
    all else in it is a link to the original.

    A copy keeps its original's time. Otherwise a plugin manager would see a change, and rebuild its real
    cache with the mirror's paths in it.
    """

    def __init__(self, root: Path) -> None:
        self.root = root

    def path_of(self, path: str | Path) -> Path:
        return self.root / _absolute(path).relative_to("/")

    def add_line(self, keep: Keep) -> Path:
        """Return a copy of the file, with the line appended as a user would append it."""
        copy = self.copy(keep.file)
        _rewrite(copy, copy.read_bytes() + os.fsencode(f"{keep.line}\n"))
        return copy

    def copy(self, path: str) -> Path:
        """Return a copy of a file, which is empty if there is none. If the file is a link, so is the copy."""
        given = _absolute(path)
        real = Path(os.path.realpath(given))
        copy, link = self._make_room(real), self._make_room(given)
        if real.is_file():
            shutil.copy2(real, copy)
            copy.chmod(0o600)
        else:
            copy.touch()
        if link != copy:
            link.symlink_to(copy)
        # zsh would read this compiled form instead.
        link.with_name(f"{link.name}.zwc").unlink(missing_ok=True)
        return link

    def copy_folder(self, path: str) -> None:
        """Copy a whole folder, unless it is huge, so that what a program writes there stays here."""
        folder = _absolute(path)
        files = [
            Path(parent, name)
            for parent, _, names in islice(os.walk(folder), _MOST_ENTRIES)
            for name in names
        ]
        if len(files) <= _MOST_ENTRIES:
            for file in filter(Path.is_file, files):
                with suppress(PermissionError):
                    shutil.copy2(file, self._make_room(file))

    def redirect(self, copy: Path, path: str) -> None:
        """Where a copy names the file `path`, have it name the mirror's instead."""
        text = os.fsdecode(copy.read_bytes())
        for spellings, folder in ((r"~|\$HOME|\$\{HOME\}", "~"), (r"\$\{?XDG_CONFIG_HOME\}?", config_home())):
            with suppress(ValueError):  # the file is not in that folder
                rest = re.escape(str(_absolute(path).relative_to(_absolute(folder))))
                pattern = rf'(?<![\w/])({spellings}|{re.escape(str(_absolute(folder)))})(?="?/{rest})'
                text = re.sub(pattern, str(self.path_of(folder)).replace("\\", r"\\"), text)
        _rewrite(copy, os.fsencode(text))

    def _make_room(self, path: Path) -> Path:
        """Make the real folders that lead to a path's place in the mirror, and clear that place."""
        for folder in reversed(path.parents):
            mirrored = self.path_of(folder)
            if mirrored.is_symlink():
                mirrored.unlink()
            if not mirrored.exists():
                mirrored.mkdir()
                with suppress(OSError), os.scandir(folder) as entries:  # it may be missing, or closed to us
                    for entry in islice(entries, _MOST_ENTRIES):
                        (mirrored / entry.name).symlink_to(entry.path)
        self.path_of(path).unlink(missing_ok=True)
        return self.path_of(path)


def _rewrite(copy: Path, content: bytes) -> None:
    before = copy.stat()
    copy.write_bytes(content)
    os.utime(copy, ns=(before.st_atime_ns, before.st_mtime_ns))
