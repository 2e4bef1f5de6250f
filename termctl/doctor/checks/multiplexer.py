"""tmux and GNU screen."""

import re
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace

from termctl.bindings.tmux import EXTENDED_KEYS_FEATURE, key_names
from termctl.doctor.checks import terminfo
from termctl.doctor.checks.advice import in_tmux_file, lasting
from termctl.doctor.facts import Facts
from termctl.doctor.finding import FAULT, LOST, NO_CURE, NOTE, Finding, Step, unknown
from termctl.doctor.multiplexer import Tmux
from termctl.doctor.press import Press
from termctl.keys import names
from termctl.keys.encoder import Encoder
from termctl.keys.events import key_event
from termctl.keys.notation import unctrl
from termctl.terminfo.builtin import xterm_like
from termctl.tty.state.emulator_modes import PROTOCOLS

USUAL_CHECKS = ("tmux-extended-keys",)
_SLOW_ESCAPE_MS = 100
_FIRST_WITH_ALL_CHORDS = (3, 5)
# With -X, send-keys gives a command to copy mode, and sends no key.
_SENDS_A_KEY = r"""\bsend(-keys|-prefix)?\b(?!-|[^;'"}]*\s-\w*X)"""
_MAY_PASS_IT_ON = re.compile(rf"\b(if-shell|run-shell|if|run)\b.*{_SENDS_A_KEY}")
_ZELLIJS_KEYS = {
    *(f"ctrl+{key}" for key in "gpnsothqb"),
    *(f"alt+{key}" for key in "left right up down h j k l n f i o p = + - [ ]".split()),
}


def _setting(
    facts: Facts, finding: Finding, command: str, *more_lines: str, then: Sequence[str] = ()
) -> Finding:
    """Add the cure: a command `set FLAGS OPTION VALUE`, and more lines. Those in `then` are only for now."""
    *_, option, value = command.split()
    lines = [command, *more_lines]  # a shell reads these as tmux does
    finding = replace(finding, cure="tmux " + r" \; ".join([*lines, *then]))
    return in_tmux_file(facts, finding, "\n".join(lines), lambda tmux: tmux.options.get(option) == value)


def examine(facts: Facts) -> Iterator[Finding]:
    tmux = facts.tmux
    if tmux is None:
        return
    delay = tmux.formats["escape-time"]
    if delay.isdigit() and int(delay) > _SLOW_ESCAPE_MS:
        message = f"tmux's escape-time is {delay} ms, so Escape lags and may join the next key as Alt"
        yield _setting(facts, Finding("tmux-escape-time", NOTE, message), "set -s escape-time 10")
    if tmux.extended_keys == "off":
        message = "tmux's extended-keys is off, so programs cannot ask for chords such as Shift+Enter"
        if not (facts.emulator and facts.emulator.has_modify_other_keys):
            yield Finding("tmux-extended-keys", NOTE, message, "termctl doctor shift+enter")
        else:
            yield _extended_keys(facts, tmux, "on", NOTE, message)


def _extended_keys(facts: Facts, tmux: Tmux, value: str, severity: str, message: str) -> Finding:
    formats = tmux.formats
    lines = [f"set -s extended-keys {value}", EXTENDED_KEYS_FEATURE]
    then = []
    if formats["client_tty"]:  # tmux asks the outer terminal only as a client attaches
        attach = ["exec", "tmux", "-S", formats["socket_path"], "attach", "-t", formats["session_name"]]
        then.append(f"detach-client -E {shlex.quote(shlex.join(attach))}")
        message += ". The command below also detaches and attaches, since the change needs that"
    effect = "a program that does not ask for them may no longer get chords such as Shift+Enter at all"
    if value == "always":
        effect = (
            "in a shell, other such chords that are not bound type text: Ctrl+Enter gives something like ;5u"
        )
    finding = _setting(
        facts, Finding("tmux-extended-keys", severity, message, side_effect=effect), *lines, then=then
    )
    if value == "always":
        return replace(
            finding,
            message=f"{message}. 'always' holds only for new panes, so it also turns them on in this one",
            cure=rf"tmux set -s extended-keys on; printf '\033[>4;1m'; {finding.cure}",
        )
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
        program = press.program or "a shell"
        message = f"tmux's extended-keys is '{tmux.extended_keys}', and {program} needs it to be '{needed}'"
        return (_extended_keys(press.facts, tmux, needed, FAULT, message),)
    emulator = press.facts.emulator
    if "extkeys" not in tmux.formats["client_termfeatures"] and emulator and emulator.has_modify_other_keys:
        message = "tmux has not asked the outer terminal for extended keys"
        return (_extended_keys(press.facts, tmux, tmux.extended_keys, FAULT, message),)
    return ()


def needs_extended_keys(press: Press) -> bool:
    """Tell whether the chord has no bytes of its own with no protocol."""
    forms = Encoder(xterm_like("xterm"), "utf-8", keypad=False).forms(*press.chord)
    return bool(forms) and all(form.when in PROTOCOLS for form in forms)


def _folds_it(press: Press) -> bool:
    """Tell whether tmux makes a plainer key of the chord, whatever its settings and the terminal's."""
    tmux, (key, modifiers) = press.facts.tmux, press.chord
    if tmux is None or not needs_extended_keys(press):
        return False
    asks = press.keymap is not None and press.keymap.protocol is not None
    is_control = modifiers & names.CTRL and names.control_byte(key) is not None
    is_folded_at_first_level = bool(is_control) or key in ("backspace", "space", "escape")
    return is_folded_at_first_level and not (asks and tmux.version >= _FIRST_WITH_ALL_CHORDS)


def could_mend_alone(press: Press) -> bool:
    """Tell whether the outer terminal would tell the chord apart, if only tmux asked it."""
    emulator = press.facts.emulator
    is_able = emulator is not None and emulator.has_modify_other_keys and not press.facts.unseen_layer
    return is_able and needs_extended_keys(press) and bool(extended_keys_faults(press))


def drops_it(press: Press) -> bool:
    """Tell whether the terminal sends a chord that tmux, as it is set, passes on to no one."""
    facts = press.facts
    if not (facts.tmux and facts.emulator and could_mend_alone(press)):
        return False
    return facts.emulator.sends_chords_unasked or facts.tmux.extended_keys == "on"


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
    """Return the step at which a multiplexer keeps or changes a key that did not arrive, if it does."""
    facts, tmux = press.facts, press.facts.tmux
    if press.has_arrived:
        return None
    if tmux is None:
        return None if press.event or press.stray else _taken_by_screen(press) or _taken_by_zellij(press)
    is_for_tmux = press.program == "tmux" and not press.run
    is_silent = press.event is None and press.stray is None
    bindings = tmux.root_bindings
    for name in _tmux_names(press, tmux):
        for option in ("prefix", "prefix2"):
            if is_silent and tmux.formats[option] == name:
                return (
                    Step("tmux", f"{name} is the {option}")
                    if is_for_tmux
                    else _taken_as_prefix(facts, option, name)
                )
        action = bindings.get(name)
        if action and (is_silent or "send" in action):  # a binding may send other keys in its place
            return (
                Step("tmux", f"{name} is bound to {action}") if is_for_tmux else _bound(press, name, action)
            )
    if press.event and not press.stray and press.event.raw.isascii() and _folds_it(press):
        return _folded(press, tmux, press.event.name)
    return None


def _bound(press: Press, name: str, action: str) -> Step:
    if _MAY_PASS_IT_ON.search(action):
        summary = f"kept {name} from termctl, but may pass it on when a condition holds: {action}"
        # `-- CMD` is no help, since the program then runs on a pty that tmux does not look at.
        advice = "press it in the program that needs it, without termctl; if it fails, change this binding"
        return unknown("tmux", summary, advice)
    line = f"unbind -n {shlex.quote(name)}"
    message, effect = f"tmux's binding of {name} takes it: {action}", f"{name} no longer does that in tmux"
    finding = Finding("tmux-binding", FAULT, message, f"tmux {line}", side_effect=effect)
    finding = in_tmux_file(press.facts, finding, line, lambda tmux: name not in tmux.by_name, [name])
    return Step("tmux", "keeps it", (finding,))


def _taken_by_screen(press: Press) -> Step | None:
    command_key = press.facts.screen_command_key
    byte = names.control_byte(press.chord[0])
    if press.chord[1] != names.CTRL or byte is None or unctrl(byte) != command_key:
        return None
    other = "^Bb" if command_key == "^]" else "^]]"
    effect = f"screen's commands then begin with Ctrl-{other[1]}"
    finding = Finding(
        "screen-prefix",
        FAULT,
        "it is screen's command key",
        f"screen -X escape '{other}'",
        side_effect=effect,
    )
    return Step("screen", "keeps it", (lasting(finding, press.facts.screen_file, f"escape {other}"),))


def _taken_by_zellij(press: Press) -> Step | None:
    if press.facts.multiplexer != "zellij" or press.name not in _ZELLIJS_KEYS:
        return None
    message = (
        "it is one of zellij's default keys, and may have switched its mode. In the locked mode, which "
        "Ctrl+G turns on and off, all other keys pass. To free it for good, unbind it among the keybinds "
        "of zellij's config.kdl"
    )
    return Step("zellij", "keeps it", (Finding("zellij-binding", FAULT, message),))


def _taken_as_prefix(facts: Facts, option: str, name: str) -> Step:
    other = "C-b" if name == "C-Space" else "C-Space"
    value = other if option == "prefix" else "None"
    effect = (
        f"tmux's commands then begin with {other}" if option == "prefix" else "tmux has only its first prefix"
    )
    finding = _setting(
        facts,
        Finding("tmux-prefix", FAULT, f"it is tmux's {option}", side_effect=effect),
        f"set -g {option} {value}",
    )
    return Step("tmux", "keeps it", (finding,))


def _folded(press: Press, tmux: Tmux, plainer: str) -> Step:
    version, program = tmux.formats["version"], press.program or "a shell"
    message = (
        f"tmux {version} cannot pass it on to {program} as a chord of its own. That takes tmux 3.5, and a "
        f"program that asks for all chords; here, {NO_CURE}"
    )
    return Step("tmux", f"passes on {plainer}", (Finding("tmux-cannot", FAULT, message),))


def follow(press: Press) -> Step | None:
    facts = press.facts
    if facts.multiplexer is None:
        return None
    if not press.has_arrived:
        summary = f"passes on {press.event.name}" if press.event else "drops it"
        return Step(facts.multiplexer, summary, extended_keys_faults(press))
    listed = terminfo.follow(press)
    if listed and listed.verdict == LOST and terminfo.misfit(facts):
        return Step(facts.multiplexer, "passes it on, but $TERM is not its own", listed.findings)
    return Step(facts.multiplexer, "passes it on")
