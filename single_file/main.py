"""The `__main__` of termctl.pyz.

Python writes no bytecode into a zip, so it would compile termctl anew at each run. To avoid that, the first
run unpacks the zip into the user's cache. If that cannot be done safely, termctl runs from the zip.
"""

import os
import stat
import sys

# build.py fills these in.
BUILD = "@BUILD@"  # the version, and a hash of the contents
TOTAL_SIZE = int("@TOTAL_SIZE@")  # of all files but this one


def is_private(cache):
    """Tell whether no one else can change the folder, or swap it. We are about to run code from it."""
    own, parent = os.lstat(cache), os.stat(os.path.dirname(cache))
    is_closed = own.st_uid == os.geteuid() and not own.st_mode & 0o077
    others_may_write = stat.S_IWOTH | (0 if parent.st_gid == os.getegid() else stat.S_IWGRP)
    is_open_parent = parent.st_mode & others_may_write and not parent.st_mode & stat.S_ISVTX
    return is_closed and parent.st_uid in (0, os.geteuid()) and not is_open_parent


def make_in_own_folder(folder):
    """Make the folder, but only inside one that we own. Under sudo, $HOME may be another user's."""
    if not os.path.isdir(folder) and os.stat(os.path.dirname(folder)).st_uid == os.geteuid():
        os.makedirs(folder, 0o700, exist_ok=True)


def size_of(folder):
    """Return the total size of the files below a folder, less bytecode and hidden files."""
    entries = [entry for entry in os.scandir(folder) if not entry.name.startswith((".", "__pycache__"))]
    return sum(size_of(entry.path) if entry.is_dir() else entry.stat().st_size for entry in entries)


def unpack(archive, folder):
    """Each file appears whole, by a rename. So it is safe for two runs to do this at once."""
    import tempfile
    import zipfile

    cache = os.path.dirname(folder)
    with tempfile.TemporaryDirectory(prefix="part-", dir=cache) as scratch, zipfile.ZipFile(archive) as files:
        for name in set(files.namelist()) - {"__main__.py"}:
            path = os.path.join(folder, name)
            os.makedirs(os.path.dirname(path), exist_ok=True)
            os.replace(files.extract(name, scratch), path)


def unpacked(archive):
    """Return the folder that has the zip's contents, or None if there can be none."""
    base = os.path.normpath(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    if os.environ.get("TERMCTL_NO_CACHE") or not os.path.isabs(base) or os.name != "posix":
        return None
    cache = os.path.join(base, "termctl")
    folder = os.path.join(cache, BUILD)
    try:
        make_in_own_folder(base)
        make_in_own_folder(cache)
        if not is_private(cache):
            return None
        # A first run may have been cut short, and a cleaner of caches may have deleted old files.
        if not os.path.isdir(folder) or size_of(folder) < TOTAL_SIZE:
            unpack(archive, folder)
    except OSError:
        return None
    return folder


def run():
    if sys.version_info < (3, 10):  # noqa: UP036
        sys.stderr.write("termctl: this needs Python 3.10 or later; run it with a newer python3\n")
        sys.exit(3)
    archive = os.path.dirname(os.path.abspath(__file__))
    folder = unpacked(archive)
    if folder:
        sys.path[0] = folder
        sys.dont_write_bytecode = False  # the bytecode is what the cache is for
    else:
        sys.path[0] = archive  # as an absolute path, since a hold changes its directory

    from termctl.cli import main

    main()


run()
