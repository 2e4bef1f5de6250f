"""From facts to findings, one module a layer. Nothing here touches the outside."""

from termctl.doctor.checks import driver, emulator, locale, multiplexer, program, terminfo
from termctl.doctor.facts import Facts
from termctl.doctor.finding import NOTE, OK, Finding, Step
from termctl.doctor.press import Press
from termctl.keys.events import Event, count_typed

USUAL_CHECKS = ("protocols", *driver.USUAL_CHECKS, *multiplexer.USUAL_CHECKS)


def findings(facts: Facts) -> list[Finding]:
    """Return the faults, and then the notes."""
    found = [
        *terminfo.examine(facts),
        *locale.examine(facts),
        *driver.examine(facts),
        *emulator.examine(facts),
        *multiplexer.examine(facts),
    ]
    return sorted(found, key=lambda finding: finding.severity)


def steps(press: Press) -> list[Step]:
    """Return what each layer does with the key, up to the first that loses it or cannot be seen through."""
    if press.event and press.event.type == "paste":
        return [emulator.follow_paste(press)]
    if taken := multiplexer.follow_taken(press):
        return [Step("terminal", "passes it on, as far as can be seen"), taken]
    found = []
    for follow in (emulator.follow, multiplexer.follow, driver.follow, terminfo.follow, program.follow):
        if step := follow(press):
            found.append(step)
            if step.verdict != OK or step.is_last:
                break
    return found


def keys_met(unread: list[Event]) -> list[Finding]:
    """Report how many keys were lost, but not which: they may be a password."""
    count = count_typed(unread)
    message = f"keys that were typed ahead, and are lost: {count}"
    return [Finding("keys-met", NOTE, message)] if count else []
