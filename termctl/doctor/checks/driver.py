"""The tty driver."""

import shlex
from collections.abc import Iterator

from termctl.doctor.checks.advice import in_startup_file, shown
from termctl.doctor.environment import SHELLS
from termctl.doctor.facts import Facts
from termctl.doctor.finding import FAULT, NO_CURE, NOTE, Finding, Step
from termctl.doctor.press import NO_PROGRAM, Press
from termctl.doctor.programs.keymap import Keymap
from termctl.keys.notation import key_label, unctrl
from termctl.tty.state import driver_modes
from termctl.tty.state.settings import CHARACTERS, IEXTEN_ACTS_ON_SINGLE_KEYS, Settings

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
_USUAL_CHOICES = "ixon start stop lnext discard werase".split()  # people change these to free a key
_SIGNAL_CHARACTERS = {"intr": "interrupt", "quit": "quit", "susp": "suspend", "dsusp": "suspend"}
_IEXTEN_PURPOSES = {"lnext": "to quote the next key", "discard": "to discard output"}
_NEED_IEXTEN = (*_IEXTEN_PURPOSES, "dsusp")
_USUAL_SIGNAL_KEYS = {b"\x03": "intr", b"\x1c": "quit", b"\x1a": "susp", b"\x19": "dsusp"}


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
        yield in_startup_file(facts, Finding("iutf8", FAULT, message, "stty iutf8"))
    yield from _kept_keys(facts)


def _symptoms(settings: Settings) -> list[str]:
    mode = driver_modes.line_mode(settings)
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
    settings = facts.unheld_settings
    if symptoms := _symptoms(settings):
        yield Finding("driver-modes", FAULT, f"a program has left behind: {', '.join(symptoms)}", RESET)
        return
    differences = settings.differences(driver_modes.sane(settings))
    changed = [
        name for name in differences if name not in _IDLE_DIFFERENCES + _USUAL_CHOICES and " " not in name
    ]
    if changed:
        yield Finding(
            "driver-changes", NOTE, f"not as usual, perhaps by your choice: {', '.join(changed)}", RESET
        )


def _erase(facts: Facts) -> Iterator[Finding]:
    listed, erase = facts.entry.strings.get("kbs"), facts.settings.character("erase")
    # Many systems' entries say ^H where the terminal sends ^?, macOS's among them. That does no harm.
    if (
        erase
        and erase != 0x7F
        and listed in (b"\x08", b"\x7f")
        and listed[0] != erase
        and not facts.entry.problem
    ):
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
            effect = f"no key is left {purpose}"
            yield in_startup_file(facts, Finding(check, NOTE, message, cure, side_effect=effect))

    yield from note("flow-control", "IXON", ["stop", "start"], "to pause and resume output", "stty -ixon")
    yield from note("lnext", "IEXTEN", ["lnext"], "to quote the next key", "stty lnext undef")
    yield from note(
        "discard", "IEXTEN", ["discard"], "to discard output, on macOS and BSD", "stty discard undef"
    )


def follow(press: Press) -> Step | None:
    if press.event is None:
        return None
    settings, raw = press.settings, press.event.raw
    roles = [name for name in CHARACTERS if bytes([settings.character(name) or 0xFF]) == raw]
    if not settings.has("IEXTEN"):
        roles = [name for name in roles if name not in _NEED_IEXTEN]
    if step := _wrong_erase(press, raw) or _flow_control(press, roles) or _signal_key(press, raw, roles):
        return step
    if (settings if press.run else press.facts.settings).has("ISTRIP") and not raw.isascii():
        return _fault(press, "driver-modes", "the driver strips the eighth bit", "-istrip")
    if press.run and settings.has("ICANON"):
        return _in_a_cooked_line(press, raw, roles)
    if step := _kept_by_iexten(press, roles):
        return step
    editing_roles = [name for name in roles if name not in (*_SIGNAL_CHARACTERS, "stop", "start")]
    if editing_roles:
        return Step(
            "driver", f"passes it on; for programs that read whole lines it is the {editing_roles[0]} key"
        )
    return Step("driver", "passes it on")


def _fault(
    press: Press,
    check: str,
    message: str,
    setting: str,
    value: int | None = None,
    side_effect: str | None = None,
) -> Step:
    """The cure turns a flag off, as `-ixon` does, or else gives a special character a value or none."""
    is_flag = setting.startswith("-")
    cure = (
        f"stty {setting}" if is_flag else f"stty {setting} {shlex.quote(unctrl(value)) if value else 'undef'}"
    )

    def has_worked(shell: Keymap) -> bool:
        settings = shell.startup_settings
        if settings is None:
            return False
        return not settings.has(setting[1:].upper()) if is_flag else settings.character(setting) == value

    finding = Finding(check, FAULT, message, cure, side_effect=side_effect)
    return Step("driver", "loses it", (in_startup_file(press.facts, finding, has_worked=has_worked),))


def _wrong_erase(press: Press, raw: bytes) -> Step | None:
    erase = press.facts.settings.character("erase")
    if press.name != "backspace" or raw not in (b"\x08", b"\x7f") or erase == raw[0]:
        return None
    message = (
        f"Backspace sends {unctrl(raw[0])}, but the erase character is {unctrl(erase) if erase else 'unset'}"
    )
    effect = "the line in the file also holds in terminals whose Backspace sends another byte"
    return _fault(press, "erase", message, "erase", raw[0], effect)


def _flow_control(press: Press, roles: list[str]) -> Step | None:
    if not (press.settings.has("IXON") and {"stop", "start"} & set(roles)):
        return None
    message = "the driver keeps it to pause or resume output"
    if not press.facts.settings.has("IXON"):
        finding = Finding("flow-control", FAULT, f"{message}, as {press.program} itself asked; {NO_CURE}")
        return Step("driver", "loses it", (finding,))
    if press.run:
        message += f", since {press.program} has not turned flow control off"
    return _fault(
        press,
        "flow-control",
        message,
        "-ixon",
        side_effect="Ctrl-S and Ctrl-Q no longer pause and resume output",
    )


def _kept_by_iexten(press: Press, roles: list[str]) -> Step | None:
    role = next((name for name in roles if name in _IEXTEN_PURPOSES), None)
    if role is None or not IEXTEN_ACTS_ON_SINGLE_KEYS:
        return None
    purpose = _IEXTEN_PURPOSES[role]
    message = f"the driver keeps it {purpose}"
    return _fault(press, role, message, role, None, f"no key is left {purpose}")


def _signal_key(press: Press, raw: bytes, roles: list[str]) -> Step | None:
    usual_role = _USUAL_SIGNAL_KEYS.get(raw)
    own = press.facts.settings
    is_at_a_prompt = not press.run and press.program in (*SHELLS, "readline", NO_PROGRAM, None)
    if usual_role == "dsusp":  # it stops only a program that reads it, so the reader's own modes count
        is_at_a_prompt = False
    if usual_role in CHARACTERS and is_at_a_prompt:  # what counts is what the shell's commands get
        if not own.has("ISIG"):
            finding = Finding("signals-off", FAULT, "the driver's signal keys are off", "stty isig")
            return Step("driver", "sends no signal for it", (finding,))
        if own.character(usual_role) == raw[0]:
            return _does_its_job(usual_role)
        if usual_role == "intr" and own.character("intr") is None:
            finding = Finding("signals-off", FAULT, "no key interrupts", "stty intr '^C'")
            return Step("driver", "sends no signal for it", (finding,))
    role = next((name for name in roles if name in _SIGNAL_CHARACTERS), None)
    if role is None or not press.settings.has("ISIG"):
        return None
    if role == usual_role:
        return _does_its_job(role)
    if press.run and own.character(role) != raw[0]:
        summary = f"turns it into the signal to {_SIGNAL_CHARACTERS[role]}, as {press.program} itself asked"
        return Step("driver", summary, is_last=True)
    usual_key = next(key[0] for key, name in _USUAL_SIGNAL_KEYS.items() if name == role)
    message = f"the driver turns it into the signal to {_SIGNAL_CHARACTERS[role]}"
    effect = f"{key_label(usual_key)} does that again"
    return _fault(press, "special-character", message, role, usual_key, effect)


def _does_its_job(role: str) -> Step:
    purpose = _SIGNAL_CHARACTERS[role]
    cure, effect = f"stty {role} undef", f"no key is left to {purpose} a program"
    if role == "intr":
        cure, effect = "stty intr '^]'", "Ctrl-C no longer interrupts any program here; Ctrl-] does"
    message = "nothing needs mending. Only if you want programs to get it as a plain key, it can be freed"
    choice = Finding("special-character", NOTE, message, cure, side_effect=effect)
    return Step("driver", f"turns it into the signal to {purpose}, which is its job", (choice,), is_last=True)


def _in_a_cooked_line(press: Press, raw: bytes, roles: list[str]) -> Step:
    if roles:
        return Step("driver", f"uses it as the {roles[0]} key of a cooked line", is_last=True)
    if not raw.startswith(b"\x1b"):
        return Step("driver", "adds it to a cooked line, which the program gets at Enter", is_last=True)
    message = (
        f"the line is cooked: {press.program} leaves editing to the driver, which knows no such key, and "
        f"shows it as {shown(raw)}. The program needs a line editor; in Python, `import readline` gives "
        "input() one"
    )
    return Step("driver", "types its bytes into the line", (Finding("cooked", FAULT, message),))
