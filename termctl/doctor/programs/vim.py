"""The mappings of vim and Neovim."""

import functools
import os
import re
import shutil

from termctl.bindings.binder import PROGRAMS
from termctl.bindings.program import Key
from termctl.bindings.vim import Vim
from termctl.doctor import config_files
from termctl.doctor.commands import output_of
from termctl.doctor.facts import Facts
from termctl.doctor.finding import Keep
from termctl.doctor.programs.fresh_copy import FreshCopy, fields_in, fresh_copy
from termctl.doctor.programs.keymap import Keymap, NoAnswer, Reading

_MAPPING = re.compile(r"([nvxsoilct! ]{3})(\S+)\s+[*&]?@?\s*(.*)")  # the first three columns hold the modes
_NUMBER_OF_THIS_RUN = re.compile(r"(?<=<SNR>)\d+|(?<=<Lua )[^>]*|(?<=<lambda>)\d+")
_WAITS_FOR_ENTER = re.compile(rb"(Press ENTER|-- More --)[^\n]*\Z")
_LONG_WAIT_MS = 200


def canonical(name: str) -> str:
    """vim lists `<C-a>` as `<C-A>`, and `<M-C-Up>` for `<C-M-Up>`."""

    def chord(match: re.Match[str]) -> str:
        modifiers, key = sorted(match[1].upper().split("-")), match[2]
        is_case_kept = len(key) == 1 and "C" not in modifiers
        return f"<{'-'.join(modifiers)}{key if is_case_kept else key.lower()}>"

    return re.sub(r"<((?:[A-Za-z]-)*)([^>]+|>)>", chord, name)


@functools.cache
def identify(command: str) -> tuple[str, str]:
    """Return the command to run, and whether that is vim or nvim. Run as `vi`, it may have other ways."""
    if command == "vi" and shutil.which("vi") is None:
        command = "nvim" if shutil.which("nvim") and not shutil.which("vim") else "vim"
    version = output_of(command, "--version") or ""
    if shutil.which(command) and "VIM" not in version:
        raise NoAnswer("is neither vim nor nvim here")
    return command, "nvim" if version.startswith("NVIM") else "vim"


def ask(command: str, facts: Facts, change: Keep | None, key: Key | None) -> Keymap:
    command, program = identify(command)
    notation = PROGRAMS[program](facts.locale.encoding.replace("ascii", "utf-8"))
    assert isinstance(notation, Vim)
    names = notation.key_names(key) if key else []
    with fresh_copy(facts) as copy:
        _start(copy, command, program, change)
        keymap, listing = _ask_at_the_prompt(copy, key, names)
    said = fields_in(listing)
    for match in filter(None, map(_MAPPING.fullmatch, listing.splitlines())):
        keymap.every_binding[match[1].strip(), canonical(match[2])] = _NUMBER_OF_THIS_RUN.sub("", match[3])
    keymap.messages += said.get("message", [])
    keymap.lacks_escape_keys = "noesckeys" in listing.splitlines()
    keymap.waits_long_after_escape = int(said.get("escape-wait", ["0"])[0]) > _LONG_WAIT_MS
    if program == "nvim":
        keymap.files = config_files.nvim()
    else:
        keymap.files = config_files.vim(said.get("file", [""])[0], loads_plugins="file" in said)
    if key:
        keymap.reading = _reading(said) if "keys" in said else _reading_by_names(keymap, names)
        if _is_under_a_protocol(keymap, facts):
            # In these modes the mapping is for a chord such as <C-h>. Under a protocol, vim does not use it
            # for that chord's control byte. So it is no mapping of this key, not even a dead one.
            for mode in said.get("chord-alone", []):
                del keymap.reading.fires[mode]
                keymap.reading.by_name.pop(mode, None)
    return keymap


def _is_under_a_protocol(keymap: Keymap, facts: Facts) -> bool:
    kitty_flags, modify_level = keymap.protocol or (0, 0)
    return bool(kitty_flags or (modify_level and facts.protocols()["modify-other-keys"]))


def _start(copy: FreshCopy, command: str, program: str, change: Keep | None) -> None:
    # Killed, nvim would leave a folder and a socket in these places.
    variables = dict.fromkeys(["TMPDIR", "XDG_RUNTIME_DIR"], str(copy.folder))
    variables["TERMCTL_REQUEST"] = str(copy.folder / "request")
    options = ["-n", "-i", "NONE", "-S", copy.script("start.vim")]
    if change and program == "nvim":
        copy.mirror.copy_folder(config_files.nvim_folder())
        copy.mirror.add_line(change)
        variables["XDG_CONFIG_HOME"] = str(copy.mirror.path_of(config_files.config_home()))
    elif change and "/plugin/" in change.file:
        # It is loaded before all other plugins, or after them all. So no luck in the order of names counts.
        is_late = "/after/" in change.file
        folder = copy.folder / ("after" if is_late else "before")
        (folder / "plugin").mkdir(parents=True)
        shutil.copyfile(copy.mirror.add_line(change), folder / "plugin" / "keys.vim")
        options += ["--cmd", f"set runtimepath{'+' if is_late else '^'}={folder}"]
    elif change:  # the option -u would also leave out the system's vimrc
        variables["VIMINIT"] = "source " + re.sub(r"([^\w/.-])", r"\\\1", str(copy.mirror.add_line(change)))
        variables["MYVIMRC"] = os.path.expanduser(change.file)
    copy.start([command, *options], variables)


def _ask_at_the_prompt(copy: FreshCopy, key: Key | None, names: list[str]) -> tuple[Keymap, str]:
    copy.wait_for_prompt()
    while _WAITS_FOR_ENTER.search(copy.shown):  # after an error in the configuration
        copy.program.write(b"\r")
        copy.shown += b"\n"
        copy.wait_for_prompt()
    keymap = copy.keymap()
    request, part = copy.folder / "request", copy.folder / "part"
    quoted_bytes = '"' + "".join(f"\\x{byte:02x}" for byte in key.event.raw) + '"' if key else ""
    part.write_bytes(os.fsencode("\n".join([quoted_bytes, *names])))
    part.rename(request)
    if key:
        copy.wait_until(lambda: request.with_suffix(".reading").exists() or copy.has_listing())
        if not copy.has_listing():
            copy.program.write(key.sequences[0])
    copy.wait_until(copy.has_listing)
    return keymap, copy.read_listing()


def _reading(said: dict[str, list[str]]) -> Reading:
    reading = Reading(int(said["keys"][0]))
    for mode, name, action in (f"{line} ".split(" ", 2) for line in said.get("fires", [])):
        reading.fires[mode] = canonical(name), action.strip()
    for mode, name in map(str.split, said.get("named", [])):
        reading.by_name.setdefault(mode, name)
    return reading


def _reading_by_names(keymap: Keymap, names: list[str]) -> Reading:
    """A vim with no scripting language can only list its mappings."""
    reading = Reading()
    for (modes, name), action in keymap.every_binding.items():
        if names and name == canonical(names[0]):
            reading.fires |= dict.fromkeys(
                {"": "nx", "!": "ic", "v": "x"}.get(modes, modes), (str(name), action)
            )
    return reading
