"""A copy of a configuration file with a line added, in surroundings that look like the original's."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from termctl.doctor.finding import Keep


class Mirror:
    """A folder that stands for `/`.

    Configurations find their other files beside their own. So each folder on the way to a copy is real, and
    all else in it is a link to the original.
    """

    def __init__(self, root: Path) -> None:
        self.root = root

    def path_of(self, path: str | Path) -> Path:
        return self.root / os.path.abspath(os.path.expanduser(path)).lstrip("/")

    def add_line(self, keep: Keep) -> Path:
        """Return the copy, with the line appended as a user would append it."""
        copy = self.copy(keep.file)
        with copy.open("ab") as file:
            file.write(os.fsencode(f"{keep.line}\n"))
        return copy

    def copy(self, path: str) -> Path:
        """Return a copy of a file, which is empty if there is none. If that is a link, so is the copy."""
        given = Path(os.path.abspath(os.path.expanduser(path)))
        real = Path(os.path.realpath(given))
        copy, link = self._make_room(real), self._make_room(given)
        if real.is_file():
            shutil.copyfile(real, copy)
        else:
            copy.touch()
        if link != copy:
            link.symlink_to(copy)
        return link

    def _make_room(self, path: Path) -> Path:
        for folder in reversed(path.parents):
            mirrored = self.path_of(folder)
            if mirrored.is_symlink():
                mirrored.unlink()
            if not mirrored.exists():
                mirrored.mkdir()
                with suppress(OSError):  # it is not there, or we may not list it
                    for entry in folder.iterdir():
                        (mirrored / entry.name).symlink_to(entry)
        self.path_of(path).unlink(missing_ok=True)
        return self.path_of(path)
