"""The `__main__` of termctl.pyz.

Python cannot store bytecode in a zip, so it would compile termctl anew at each run. To avoid that, the first
run unpacks the zip into the user's cache. If that cannot be done safely, termctl runs from the zip.
"""

import os
import sys

BUILD = "@BUILD@"  # build.py puts the version and a hash of the contents here


def is_private(folder):
    """Tell whether the folder is ours, and closed to others. We are about to run code from it."""
    status = os.lstat(folder)
    return status.st_uid == os.geteuid() and not status.st_mode & 0o077


def make_cache(cache):
    """Under sudo, $HOME may be another user's. Then nothing must be created in it."""
    existing = os.path.dirname(cache)
    while not os.path.exists(existing):
        existing = os.path.dirname(existing)
    if os.stat(existing).st_uid == os.geteuid():
        os.makedirs(os.path.dirname(cache), 0o700, exist_ok=True)
        os.makedirs(cache, 0o700, exist_ok=True)


def unpack(archive, folder):
    """The folder appears whole or not at all. Of two runs that race, the later one throws its copy away."""
    import shutil
    import tempfile
    import zipfile

    scratch = tempfile.mkdtemp(prefix="part-", dir=os.path.dirname(folder))
    try:
        with zipfile.ZipFile(archive) as contents:
            contents.extractall(scratch)
        os.rename(scratch, folder)
    except OSError:
        if not os.path.isdir(folder):
            raise
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def unpacked(archive):
    """Return the folder that has the zip's contents, or None if there can be none."""
    base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    if os.environ.get("TERMCTL_NO_CACHE") or not os.path.isabs(base) or os.name != "posix":
        return None
    cache = os.path.join(base, "termctl")
    folder = os.path.join(cache, BUILD)
    try:
        if not os.path.isdir(cache):
            make_cache(cache)
        if not is_private(cache):
            return None
        if not os.path.isdir(folder):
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
