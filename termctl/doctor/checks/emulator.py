"""The terminal emulator."""

import shlex
from collections.abc import Iterator
from dataclasses import replace

from termctl.doctor.arrival import OPTION_SYMBOLS
from termctl.doctor.checks import multiplexer, program
from termctl.doctor.checks.advice import lasting, shown, to_outer_terminal
from termctl.doctor.checks.driver import RESET
from termctl.doctor.facts import Facts
from termctl.doctor.finding import FAULT, NO_CURE, NOTE, Edit, Finding, Keep, Step, unknown
from termctl.doctor.press import Press
from termctl.doctor.terminals import x_resources
from termctl.doctor.terminals.changes import keytab_escapes
from termctl.keys import names
from termctl.keys.encoder import Encoder
from termctl.keys.events import Event
from termctl.terminfo.builtin import xterm_like
from termctl.tty.state.emulator_modes import BY_NUMBER

_MISSION_CONTROL = ("ctrl+left", "ctrl+right", "ctrl+up", "ctrl+down")
_DESKTOPS_OWN = ("alt+tab", "alt+shift+tab", "alt+space", "alt+escape", "alt+f1", "alt+f2", "alt+f4")
_PASTE_KEYS = ("shift+insert", "ctrl+shift+v", "super+v", "ctrl+shift+insert")
_CONPTY_MODES = ("?1004", "?9001")


def examine(facts: Facts) -> Iterator[Finding]:
    if facts.has_own_modes and (symptoms := _symptoms(facts)):
        yield Finding("terminal-modes", FAULT, f"a program has left behind: {', '.join(symptoms)}", RESET)
    if facts.not_asked:
        yield Finding("protocols", NOTE, f"the terminal was not asked anything: {facts.not_asked}")
        return
    known = [name for name, has in facts.protocols().items() if has]
    message = f"the terminal answers to: {', '.join(known) or 'no key protocol'}"
    if not facts.answers.answered:
        message = "the terminal answers no query, so chords such as Ctrl-I and Tab may be the same"
    yield Finding("protocols", NOTE, message, "termctl watch-keys --protocol auto")


def _symptoms(facts: Facts) -> list[str]:
    always_so = [BY_NUMBER[number] for number in _always_so(facts)]
    unusual = facts.answers.state(facts.size[0]).unusual_modes()
    left = [mode for mode in unusual if mode not in always_so and mode.name not in facts.held_modes]
    return list(dict.fromkeys(mode.symptom for mode in left))


def _always_so(facts: Facts) -> tuple[str, ...]:
    """Return the modes that say nothing about what a program has left."""
    name = facts.emulator.name if facts.emulator else ""
    if name == "iTerm2":
        return ("12",)  # it reports this one the other way round
    # Windows' pseudo-console keeps these on for its own use, in whichever terminal.
    is_conpty = name.startswith("Windows") or all(map(facts.answers.modes.get, _CONPTY_MODES))
    return _CONPTY_MODES if is_conpty else ()


def follow_paste(press: Press) -> Step:
    summary = "uses this key to paste"
    if press.name in _PASTE_KEYS:
        return Step("terminal", summary, is_last=True)
    message = "the terminal uses this key to paste, or to type a text, so no program gets the key itself"
    return Step("terminal", summary, _kept_by_terminal(press, message))


def follow(press: Press) -> Step:
    event = press.event
    if step := _remapped_in_urxvt(press):
        return step
    if event is None:
        return _nothing_arrived(press)
    sends = f"sends {shown(event.raw)}"
    if press.is_borrowed:
        return Step("terminal", f"{sends}, which the plain key does not send in this mode")
    if press.is_mapped_as_character:
        return Step("terminal", f"{sends}, which {press.program} takes for this key")
    if press.has_arrived:
        is_own = event.name == press.name or event.type == "unknown"
        return Step("terminal", sends if is_own else f"{sends}, which is also {event.name}")
    if press.is_alt_as_character:
        return Step("terminal", sends, (_make_alt_send_escape(press, event),))
    facts = press.facts
    if multiplexer.could_mend_alone(press):
        return Step("terminal", "can tell this chord apart, when tmux asks it to")
    if facts.unseen_layer not in (None, "screen") or (facts.tmux and not facts.emulator):
        return _behind_a_multiplexer(press, f"it arrives as {event.name}")
    message = f"it arrives as {event.name}{_why_no_protocol(press)}"
    return Step("terminal", sends, _make_it_send(press, "key-same", message, f"as {event.name}"))


def _remapped_in_urxvt(press: Press) -> Step | None:
    emulator, event = press.facts.emulator, press.event
    if emulator is None or emulator.name != "urxvt" or (event and event.name == press.name):
        return None
    resource = x_resources.urxvt_keysym(press.facts.emulator_file, press.chord)
    if resource is None:
        return None
    summary = f"sends {shown(event.raw) if event else 'nothing'}, as this resource says: {resource}"
    if event and event.type == "unknown":  # the program can bind these bytes
        return Step("terminal", summary)
    if event is None:
        message = f"urxvt keeps it for an action of your own; remove {resource} to free it"
        return Step("terminal", summary, (Finding("key-kept", FAULT, message),))
    return unknown(
        "terminal", summary, "check the key that it is mapped to", f"termctl doctor {shlex.quote(event.name)}"
    )


def _why_no_protocol(press: Press) -> str:
    facts, name = press.facts, press.program or "a shell"
    has_asked = press.keymap is not None and press.keymap.asks_for_protocol
    if facts.multiplexer == "tmux":
        return ", and tmux cannot ask this terminal to tell them apart"
    protocols = facts.key_protocols()
    if has_asked:
        lack = (
            "does not tell these apart under it"
            if protocols and press.keymap and press.keymap.protocol
            else "does not have it"
        )
        return f"; {name} asked for a key protocol, and the terminal {lack}"
    if protocols:
        return f"; the {protocols[0]} protocol would tell them apart, but {name} never asked for it"
    return f"; {name} never asked for a key protocol, and the terminal reports none"


def _nothing_arrived(press: Press) -> Step:
    facts = press.facts
    if press.stray:
        summary = f"sent {press.stray.name}, and then nothing"
        return unknown("terminal", summary, f"run this again, and press only {press.name}")
    if facts.is_on_a_mac and press.name in _MISSION_CONTROL:
        message = (
            "nothing arrived. macOS gives this chord to Mission Control first; turn that off in "
            "System Settings > Keyboard > Keyboard Shortcuts > Mission Control"
        )
        finding = Finding("key-kept", FAULT, message, side_effect="it no longer switches spaces or windows")
        return Step("desktop", "keeps it", (finding,))
    if multiplexer.drops_it(press):
        return Step("terminal", "sends it to tmux, as far as can be seen")
    if facts.unseen_layer or (facts.tmux and multiplexer.needs_extended_keys(press)):
        return _behind_a_multiplexer(press, "nothing arrived")
    message = "nothing arrived, so the terminal or the desktop keeps this key, or it was not pressed in time"
    is_desktops = (
        press.chord[1] & names.SUPER or press.name.startswith("ctrl+alt+") or press.name in _DESKTOPS_OWN
    )
    if is_desktops and not facts.is_on_a_mac:
        finding = Finding(
            "key-kept", FAULT, f"{message}. Most desktops have it among their keyboard shortcuts"
        )
        return Step("terminal", "sends nothing", (finding,))
    return Step("terminal", "sends nothing", _kept_by_terminal(press, message))


def _kept_by_terminal(press: Press, message: str) -> tuple[Finding, ...]:
    emulator = press.facts.emulator
    if emulator and emulator.shortcuts:
        message += f". The chords that {emulator.name} keeps are in {emulator.shortcuts}"
        return (Finding("key-kept", FAULT, message),)
    return _make_it_send(press, "key-kept", message, "as the terminal's shortcut")


def _behind_a_multiplexer(press: Press, what_happened: str) -> Step:
    layer = press.facts.unseen_layer or "tmux"
    summary = f"{what_happened}; the terminal and {layer} are both suspects"
    outside = layer.removeprefix("an outer ")
    return unknown(
        "terminal", summary, f"run this outside {outside}", f"termctl doctor {shlex.quote(press.name)}"
    )


def _in_its_file(press: Press, finding: Finding, change: Keep | Edit) -> Finding:
    facts = press.facts
    emulator, file = facts.emulator, facts.emulator_file
    if emulator is None:
        return finding
    if facts.is_remote and emulator.find_file:  # its file, and so the form that fits, cannot be seen
        where = f"on the machine where {emulator.name} runs"
        return replace(finding, message=f"{finding.message}. For the line to add, run this again {where}")
    changed = lasting(finding, file, change)
    if not (changed.keep or changed.edit):
        return changed
    after = emulator.after_editing.format(file=file.path)
    return replace(
        changed, message=f"{finding.message}. Make this change in {emulator.name}'s file. Then {after}"
    )


def _make_alt_send_escape(press: Press, event: Event) -> Finding:
    facts, key = press.facts, press.chord[0]
    emulator = facts.emulator
    has_eighth_bit = press.has_eighth_bit
    # Over ssh, only the character tells that the keyboard is a Mac's.
    is_option = not has_eighth_bit and (facts.is_on_a_mac or OPTION_SYMBOLS.get(event.name) == key)
    cause = (
        "Alt sets the eighth bit"
        if has_eighth_bit
        else f"{'Option' if is_option else 'Alt'} types a character"
    )
    message = f"{cause}, so it arrives as {shown(event.raw)}"
    effect = f"{cause.split()[0]} no longer types characters such as {shown(event.raw)}"
    if is_option and emulator and emulator.option_advice:
        return Finding(
            "alt", FAULT, f"{message}; in {emulator.name}: {emulator.option_advice}", side_effect=effect
        )
    cure = to_outer_terminal(facts, emulator.alt_sequence) if emulator and emulator.alt_sequence else None
    make_change = emulator and (emulator.alt or (emulator.option if is_option else None))
    change = make_change(facts.emulator_file) if make_change else None
    if not (cure or change):
        setting = "Use Option as Meta key" if is_option else "Alt sends Escape"
        message += f'; look in the terminal\'s settings for one such as "{setting}"'
    finding = Finding("alt", FAULT, message, cure, side_effect=effect)
    return _in_its_file(press, finding, change) if change else finding


def _make_it_send(press: Press, check: str, message: str, former_use: str) -> tuple[Finding, ...]:
    """Return the fault, and what has to go with its cure."""
    emulator = press.facts.emulator
    data = _bytes_of_its_own(press.chord)
    is_coded = data is not None and data.endswith(b"u")
    # A program that does not know CSI u would type a part of it, and one that runs for real cannot be asked.
    if data is None or emulator is None or (is_coded and press.run):
        return (Finding(check, FAULT, f"{message}; {NO_CURE}"),)
    effect = f"{press.name} no longer acts {former_use}"
    if is_coded:
        effect += f"; where it is not bound, it types text such as {shown(data[-3:])}"
    finding = Finding(check, FAULT, message, side_effect=effect)
    if change := emulator.make_send(press.facts.emulator_file, press.chord, data):
        finding = _in_its_file(press, finding, change)
    elif emulator.send_advice:
        advice = emulator.send_advice.format(
            hex=" ".join(f"0x{byte:02x}" for byte in data), keytab=keytab_escapes(data)
        )
        finding = replace(finding, message=f"{message}. In {emulator.name}: {advice}")
    else:
        return (Finding(check, FAULT, f"{message}; for {emulator.name}, {NO_CURE}"),)
    if not (finding.keep or finding.edit or emulator.send_advice):
        finding = replace(finding, side_effect=None)
    in_tmux = multiplexer.extended_keys_faults(press) if is_coded else ()
    return finding, *in_tmux, *program.binding_to_go_with(press, data)


def _bytes_of_its_own(chord: names.Chord) -> bytes | None:
    """What xterm sends for it or, if that is shared, what the kitty protocol does."""
    forms = Encoder(xterm_like("xterm"), "utf-8", keypad=False).forms(*chord)
    return next(
        (form.event.raw for form in forms if form.when != "keypad-on" and form.event.raw != b"\x08"), None
    )
