"""The terminal emulator."""

from collections.abc import Iterator

from termctl.doctor.checks import multiplexer
from termctl.doctor.checks.advice import shown, to_outer_terminal
from termctl.doctor.checks.arrival import has_arrived, is_alt_as_character
from termctl.doctor.checks.driver import RESET
from termctl.doctor.facts import Facts
from termctl.doctor.finding import FAULT, NOTE, Finding, Keep, Step
from termctl.doctor.press import Press
from termctl.keys import names
from termctl.keys.encoder import Encoder
from termctl.keys.events import Event
from termctl.terminfo.builtin import xterm_like
from termctl.tty.emulator_modes import ALL_MODES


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
    answers = facts.answers
    found = [
        mode.symptom for mode in ALL_MODES if answers.modes.get(mode.number) not in (None, mode.should_be_on)
    ]
    rows = facts.size[0]
    others = {
        "the kitty keyboard protocol": answers.kitty_flags,
        "modifyOtherKeys": answers.modify_keys == 2,
        "a scrolling region": rows and answers.margins not in (None, (1, rows)),
        "line-drawing characters": answers.has_line_drawing,
    }
    return list(dict.fromkeys(found + [symptom for symptom, is_so in others.items() if is_so]))


def follow(press: Press) -> Step:
    event = press.event
    if event is None:
        message = (
            "nothing arrived, so the terminal or the desktop keeps this key, or it was not pressed in time"
        )
        return Step("terminal", "sends nothing", (_make_it_send(press, "key-kept", message),))
    sends = f"sends {shown(event.raw)}"
    if has_arrived(press):
        is_own = event.name == press.name or event.type == "unknown"
        return Step("terminal", sends if is_own else f"{sends}, which is also {event.name}")
    if is_alt_as_character(press):
        return Step("terminal", sends, (_make_alt_send_escape(press, event),))
    if multiplexer.could_mend_alone(press):
        return Step("terminal", "can tell this chord apart, when tmux asks it to")

    protocols = press.facts.key_protocols()
    message = f"it arrives as {event.name}"
    if press.facts.multiplexer == "tmux":
        message += ", and tmux cannot ask this terminal to tell them apart"
    elif protocols and not (press.keymap and press.keymap.protocol):
        program = press.program or "a shell"
        message += f"; the {protocols[0]} protocol would tell them apart, but {program} does not ask for it"
    elif not protocols:
        message += ", and the terminal has no key protocol that would tell them apart"
    findings = (_make_it_send(press, "key-same", message), *multiplexer.extended_keys_faults(press))
    return Step("terminal", sends, findings)


def _make_alt_send_escape(press: Press, event: Event) -> Finding:
    emulator = press.facts.emulator
    key = press.chord[0]
    has_eighth_bit = len(key) == 1 and (event.name == chr(ord(key) | 0x80) or event.type == "invalid")
    cause = "Alt sets the eighth bit" if has_eighth_bit else "Option types a character"
    message = f"{cause}, so it arrives as {shown(event.raw)}"
    if emulator is None or not (emulator.alt_line or emulator.alt_sequence or emulator.alt_advice):
        return Finding("alt", FAULT, f"{message}; have the terminal send Escape for Alt (it may say Meta)")
    if emulator.alt_advice:
        return Finding("alt", FAULT, f"{message}; in {emulator.name}: {emulator.alt_advice}")
    cure = to_outer_terminal(press.facts, emulator.alt_sequence) if emulator.alt_sequence else None
    keep = Keep(emulator.file, emulator.alt_line) if emulator.alt_line else None
    return Finding("alt", FAULT, message, cure, keep)


def _make_it_send(press: Press, check: str, message: str) -> Finding:
    emulator = press.facts.emulator
    data = _bytes_of_its_own(press.chord)
    if data and emulator and (keep := emulator.make_send(press.chord, data)):
        return Finding(check, FAULT, f"{message}. Add the line below; {emulator.after_editing}", keep=keep)
    if data and emulator and (advice := emulator.advise_to_send(data)):
        return Finding(check, FAULT, f"{message}. In {emulator.name}: {advice}")
    if data:
        return Finding(
            check, FAULT, f"{message}. If the terminal can map keys, have this one send {shown(data)}"
        )
    return Finding(check, FAULT, message)


def _bytes_of_its_own(chord: names.Chord) -> bytes | None:
    """What xterm sends for it or, if that is shared, what the kitty protocol does."""
    forms = Encoder(xterm_like("xterm"), "utf-8", keypad=False).forms(*chord)
    return next(
        (form.event.raw for form in forms if form.when != "keypad-on" and form.event.raw != b"\x08"), None
    )
