"""tmux and GNU screen."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace

from termctl.bindings.binder import PROGRAMS
from termctl.bindings.tmux import EXTENDED_KEYS_FEATURE, key_names
from termctl.doctor.checks import terminfo
from termctl.doctor.checks.arrival import has_arrived
from termctl.doctor.facts import Facts
from termctl.doctor.finding import FAULT, NOTE, Finding, Keep, Step
from termctl.doctor.multiplexer import Tmux
from termctl.doctor.press import Press
from termctl.keys import names
from termctl.keys.events import key_event
from termctl.keys.notation import unctrl

USUAL_CHECKS = ("tmux-extended-keys",)
_SLOW_ESCAPE_MS = 100


def _finding(check: str, severity: str, message: str, *lines: str, then: Sequence[str] = ()) -> Finding:
    """`lines` are tmux commands that a shell reads as tmux does. Those in `then` are only for now."""
    cure = "tmux " + r" \; ".join([*lines, *then])
    return Finding(check, severity, message, cure, Keep(PROGRAMS["tmux"].startup_file, "\n".join(lines)))


def examine(facts: Facts) -> Iterator[Finding]:
    tmux = facts.tmux
    if tmux is None:
        return
    delay = tmux.formats["escape-time"]
    if delay.isdigit() and int(delay) > _SLOW_ESCAPE_MS:
        message = f"tmux's escape-time is {delay} ms, so Escape lags and may join the next key as Alt"
        yield _finding("tmux-escape-time", NOTE, message, "set -s escape-time 10")
    if tmux.extended_keys == "off":
        message = "tmux's extended-keys is off, so programs cannot ask for chords such as Shift+Enter"
        if facts.emulator and not facts.emulator.has_modify_other_keys:
            yield Finding("tmux-extended-keys", NOTE, message, "termctl doctor shift+enter")
        else:
            yield _extended_keys(tmux, "on", NOTE, message)


def _extended_keys(tmux: Tmux, value: str, severity: str, message: str) -> Finding:
    formats = tmux.formats
    lines = [f"set -s extended-keys {value}", EXTENDED_KEYS_FEATURE]
    then = []
    if formats["client_tty"]:  # tmux asks the outer terminal only as a client attaches
        attach = ["exec", "tmux", "-S", formats["socket_path"], "attach", "-t", formats["session_name"]]
        then.append(f"detach-client -E {shlex.quote(shlex.join(attach))}")
        message += "; this takes effect on attaching again, which the command does"
    finding = _finding("tmux-extended-keys", severity, message, *lines, then=then)
    if value == "always":  # that holds only for new panes, so this one must ask first
        return replace(finding, cure=rf"tmux set -s extended-keys on; printf '\033[>4;1m'; {finding.cure}")
    return finding


def extended_keys_faults(press: Press) -> tuple[Finding, ...]:
    """Return what keeps tmux from passing on a chord that only a protocol tells apart."""
    tmux = press.facts.tmux
    if tmux is None:
        return ()
    # A shell does not ask for them, so it must get them unasked.
    asks = press.program == "tmux" or (press.keymap is not None and press.keymap.protocol is not None)
    needed = "on" if asks else "always"
    if tmux.extended_keys not in (needed, "always"):
        message = (
            f"tmux's extended-keys is {tmux.extended_keys}, and {press.program or 'a shell'} needs {needed}"
        )
        return (_extended_keys(tmux, needed, FAULT, message),)
    if "extkeys" not in tmux.formats["client_termfeatures"]:
        message = "tmux has not asked the outer terminal for extended keys"
        return (_extended_keys(tmux, tmux.extended_keys, FAULT, message),)
    return ()


def could_mend_alone(press: Press) -> bool:
    """Tell whether the outer terminal would tell the chord apart, if only tmux asked it."""
    emulator = press.facts.emulator
    return (emulator is None or emulator.has_modify_other_keys) and bool(extended_keys_faults(press))


def _tmux_names(press: Press, tmux: Tmux) -> list[str]:
    """Return the chord's names, and those of the key whose byte it shares."""
    key, modifiers = press.chord
    chords = [press.chord]
    byte = 0x08 if key == "backspace" else names.control_byte(key.lower())
    if modifiers & names.CTRL and byte is not None:
        shared_key, shared_modifiers = names.control_chord(byte)
        chords.append((shared_key, shared_modifiers | modifiers & names.ALT))
    return [name for chord in chords for name in key_names(key_event(b"", *chord), tmux.version)]


def follow_taken(press: Press) -> Step | None:
    """Return the step at which a multiplexer keeps a key that did not arrive, if it does."""
    facts, tmux = press.facts, press.facts.tmux
    if has_arrived(press):
        return None
    if facts.screen_command_key and press.chord[1] == names.CTRL:
        byte = names.control_byte(press.chord[0])
        if byte is not None and unctrl(byte) == facts.screen_command_key:
            other = "^Bb" if facts.screen_command_key == "^]" else "^]]"
            message = f"it is screen's command key; this makes that Ctrl-{other[1]}"
            cure, keep = f"screen -X escape '{other}'", Keep("~/.screenrc", f"escape {other}")
            return Step("screen", "keeps it", (Finding("screen-prefix", FAULT, message, cure, keep),))
    if tmux is None:
        return None
    for name in _tmux_names(press, tmux):
        for option in ("prefix", "prefix2"):
            if tmux.formats[option] == name:
                return _taken_as_prefix(press, option, name)
        if name in tmux.root_bindings:
            action = tmux.root_bindings[name]
            if press.program == "tmux":
                return Step("tmux", f"{name} is bound to {action}")
            message = f"tmux's binding of {name} takes it: {action}"
            return Step(
                "tmux",
                "keeps it",
                (_finding("tmux-binding", FAULT, message, f"unbind -n {shlex.quote(name)}"),),
            )
    return None


def _taken_as_prefix(press: Press, option: str, name: str) -> Step:
    if press.program == "tmux":
        return Step("tmux", f"{name} is the {option}")
    other = "C-b" if name == "C-Space" else "C-Space"
    value = other if option == "prefix" else "None"
    message = f"it is tmux's {option}; this makes that {value}"
    return Step("tmux", "keeps it", (_finding("tmux-prefix", FAULT, message, f"set -g {option} {value}"),))


def follow(press: Press) -> Step | None:
    facts = press.facts
    if facts.multiplexer is None or press.event is None:
        return None
    if not has_arrived(press):
        return Step(facts.multiplexer, f"passes on {press.event.name}", extended_keys_faults(press))
    listed = terminfo.follow(press)
    if listed and listed.is_fault and terminfo.misfit(facts):
        return Step(facts.multiplexer, "passes it on, but $TERM is not its own", listed.findings)
    return Step(facts.multiplexer, "passes it on")
