"""The tty driver."""

import shlex
from collections.abc import Iterator

from termctl.doctor.checks.advice import in_startup_file
from termctl.doctor.facts import Facts
from termctl.doctor.finding import FAULT, NOTE, Finding, Step
from termctl.doctor.press import Press
from termctl.keys.notation import key_label, unctrl
from termctl.tty import modes
from termctl.tty.settings import CHARACTERS, Settings

RESET = "termctl reset"
USUAL_CHECKS = ("flow-control", "lnext", "discard")

_MUST_BE_ON = {"ECHO": "echo off", "OPOST": "output processing off", "ONLCR": "output processing off"}
_MUST_BE_ON_WHEN_COOKED = {"ISIG": "signals off", "ICRNL": "nl off"}
_MUST_BE_OFF = {"ISTRIP": "seven-bit input"} | {
    flag: flag.lower() for flag in "INLCR IGNCR IUCLC OLCUC OCRNL XCASE PARMRK FLUSHO EXTPROC ECHOPRT".split()
}
_NEEDED_CHARACTERS = ("intr", "erase", "eof")
# These make no difference on a pty, and differ from one terminal to the next.
_IDLE_DIFFERENCES = "brkint imaxbel ignbrk ixany ixoff iutf8 echok eol eol2 erase".split()
_SIGNAL_CHARACTERS = {"intr": "interrupt", "quit": "quit", "susp": "suspend", "dsusp": "suspend"}


def examine(facts: Facts) -> Iterator[Finding]:
    if facts.is_emacs_buffer:
        return
    if facts.has_own_modes:
        yield from _left_behind(facts)
        yield from _erase(facts)
    if 0 in facts.size:
        message = f"the size is {facts.size[1]}x{facts.size[0]}, so programs have to guess where lines wrap"
        can_be_asked = facts.answers.answered
        yield Finding("size", FAULT, message, RESET if can_be_asked else "stty rows 24 columns 80")
    if facts.is_nonblocking and facts.has_own_modes:
        message = "a program has left O_NONBLOCK on, so reads fail with 'Resource temporarily unavailable'"
        yield Finding("nonblocking", FAULT, message, RESET)
    if facts.locale.encoding == "utf-8" and facts.settings.lacks("IUTF8"):
        message = "IUTF8 is off, so Backspace erases only one byte of a non-ASCII character"
        yield Finding("iutf8", FAULT, message, "stty iutf8", in_startup_file(facts, "stty iutf8"))
    yield from _kept_keys(facts)


def _symptoms(settings: Settings) -> list[str]:
    mode = modes.line_mode(settings)
    found = [] if mode == "cooked" else [f"{mode} mode"]
    must_be_on = _MUST_BE_ON | _MUST_BE_ON_WHEN_COOKED if mode == "cooked" else _MUST_BE_ON
    found += [symptom for flag, symptom in must_be_on.items() if not settings.has(flag)]
    found += [symptom for flag, symptom in _MUST_BE_OFF.items() if settings.has(flag)]
    found += [f"no {name} character" for name in _NEEDED_CHARACTERS if settings.character(name) is None]
    for name in CHARACTERS:
        byte = settings.character(name)
        if byte and 0x20 <= byte < 0x7F:
            found.append(f"{chr(byte)!r} as the {name} character")
    return list(dict.fromkeys(found))


def _left_behind(facts: Facts) -> Iterator[Finding]:
    settings = facts.settings
    if symptoms := _symptoms(settings):
        yield Finding("driver-modes", FAULT, f"a program has left behind: {', '.join(symptoms)}", RESET)
        return
    differences = settings.differences(modes.sane(settings))
    changed = [name for name in differences if name not in _IDLE_DIFFERENCES and " " not in name]
    if changed:
        yield Finding(
            "driver-changes", NOTE, f"not as usual, perhaps by your choice: {', '.join(changed)}", RESET
        )


def _erase(facts: Facts) -> Iterator[Finding]:
    listed, erase = facts.entry.strings.get("kbs"), facts.settings.character("erase")
    if erase and listed in (b"\x08", b"\x7f") and listed[0] != erase and not facts.entry.problem:
        message = (
            f"terminfo says that Backspace sends {unctrl(listed[0])}, and the erase character is "
            f"{unctrl(erase)}; only the key can tell which is right"
        )
        yield Finding("erase", NOTE, message, "termctl doctor backspace")


def _kept_keys(facts: Facts) -> Iterator[Finding]:
    def note(check: str, flag: str, names: list[str], purpose: str, cure: str) -> Iterator[Finding]:
        keys = [key_label(byte) for name in names if (byte := facts.settings.character(name))]
        if keys and facts.settings.has(flag):
            message = f"the driver keeps {' and '.join(keys)} {purpose}"
            yield Finding(check, NOTE, message, cure, in_startup_file(facts, cure))

    yield from note("flow-control", "IXON", ["stop", "start"], "to pause and resume output", "stty -ixon")
    yield from note("lnext", "IEXTEN", ["lnext"], "to quote the next key", "stty lnext undef")
    yield from note(
        "discard", "IEXTEN", ["discard"], "to discard output, on macOS and BSD", "stty discard undef"
    )


def follow(press: Press) -> Step | None:
    if press.event is None:
        return None
    facts, raw = press.facts, press.event.raw
    # A line editor turns some of the driver's keys off while it reads.
    settings = press.keymap.settings if press.keymap and press.keymap.settings else facts.settings
    roles = [name for name in CHARACTERS if bytes([settings.character(name) or 0xFF]) == raw]

    def fault(check: str, message: str, cure: str) -> Step:
        finding = Finding(check, FAULT, message, cure, in_startup_file(facts, cure))
        return Step("driver", "loses it", (finding,))

    if (
        press.name == "backspace"
        and raw in (b"\x08", b"\x7f")
        and facts.settings.character("erase") != raw[0]
    ):
        erase = facts.settings.character("erase")
        setting = unctrl(erase) if erase else "unset"
        message = f"Backspace sends {unctrl(raw[0])}, but the erase character is {setting}"
        return fault("erase", message, f"stty erase {shlex.quote(unctrl(raw[0]))}")
    if settings.has("IXON") and {"stop", "start"} & set(roles):
        return fault("flow-control", "the driver keeps it to pause or resume output", "stty -ixon")
    if settings.has("ISIG") and (role := next((name for name in roles if name in _SIGNAL_CHARACTERS), None)):
        message = f"the driver turns it into the signal to {_SIGNAL_CHARACTERS[role]}"
        if role == "intr" and raw != b"\x03":
            return fault("special-character", f"{message}; this gives that back to Ctrl-C", "stty intr '^C'")
        if role == "intr":
            return fault("special-character", f"{message}; this moves that to Ctrl-]", "stty intr '^]'")
        return fault("special-character", message, f"stty {role} undef")
    if facts.settings.has("ISTRIP") and not raw.isascii():
        return fault("driver-modes", "the driver strips the eighth bit", "stty -istrip")
    editing_roles = [name for name in roles if name not in (*_SIGNAL_CHARACTERS, "stop", "start")]
    if editing_roles:
        return Step(
            "driver", f"passes it on; for programs that read whole lines it is the {editing_roles[0]} key"
        )
    return Step("driver", "passes it on")
