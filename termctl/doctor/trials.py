"""Try each cure on a copy of the user's configuration, before it is printed."""

import re
from collections.abc import Callable
from dataclasses import replace

from termctl.doctor.checks.advice import PLACEHOLDER_HINT
from termctl.doctor.facts import Facts
from termctl.doctor.finding import NO_CURE, Finding, Keep, Step, Trial
from termctl.doctor.programs import ask_program
from termctl.doctor.programs.keymap import Keymap, NoAnswer
from termctl.errors import quoted

# A start-up file may show something else each time, such as a fortune. So only these lines count.
_ERROR = re.compile(
    r"error|warning|not found|no such|unknown|invalid|unexpected|bad |can't|cannot|returned \d|\bE\d+:",
    re.IGNORECASE,
)


def with_tried_cures(steps: list[Step], facts: Facts, say: Callable[[str], None]) -> list[Step]:
    def tried(finding: Finding) -> Finding:
        if finding.trial is None:
            return finding
        say(f"trying the cure on a copy of your {finding.trial.program} configuration")
        return _after_trial(finding, finding.trial, facts)

    return [replace(step, findings=tuple(map(tried, step.findings))) for step in steps]


def _after_trial(finding: Finding, trial: Trial, facts: Facts) -> Finding:
    # Each line is compared with a copy that lacks it, since copying alone can change what a file does.
    unchanged: dict[str, Keymap] = {}
    reasons = []
    for keep in trial.candidates:
        try:
            if keep.file not in unchanged:
                unchanged[keep.file] = ask_program(trial.program, facts, Keep(keep.file, ""), trial.key)
        except NoAnswer as reason:
            return _not_tried(finding, f"{trial.program} {reason}")
        if trial.has_worked(unchanged[keep.file]):
            return _not_tried(finding, f"a fresh {trial.program} does not have the fault")
        reasons.append(_why_it_fails(trial, keep, unchanged[keep.file], facts))
        if not reasons[-1]:
            return replace(finding, keep=keep, tried=True)
    failure = f"On a copy of your configuration, the usual line for {trial.candidates[0].file} {reasons[0]}"
    if finding.cure and finding.check != "unbound":
        message = (
            f"{finding.message}. {failure}. So the command works only until you start {trial.program} again"
        )
        return replace(finding, message=message, keep=None)
    message = f"{finding.message.removesuffix(PLACEHOLDER_HINT)}. {failure}; {NO_CURE}"
    return replace(finding, message=message, cure=None, keep=None, side_effect=None)


def _not_tried(finding: Finding, reason: str) -> Finding:
    return replace(finding, message=f"{finding.message}. The line could not be tried, since {reason}")


def _why_it_fails(trial: Trial, keep: Keep, before: Keymap, facts: Facts) -> str | None:
    try:
        after = ask_program(trial.program, facts, keep, trial.key)
    except NoAnswer:
        return f"kept {trial.program} from starting"
    errors_before = _errors(before)
    if new_errors := [line for gist, line in _errors(after).items() if gist not in errors_before]:
        return f"caused an error: {quoted(new_errors[0])}"
    if not trial.has_worked(after):
        if old_error := next(iter(errors_before.values()), None):
            return f"had no effect, perhaps because of an error that is already there: {quoted(old_error)}"
        return "had no effect"
    for (keymap, key), action in before.every_binding.items():
        if key not in trial.keys_that_may_change and after.every_binding.get((keymap, key)) != action:
            return "changed another binding"
    return None


def _errors(keymap: Keymap) -> dict[str, str]:
    """Return the lines that look like errors, each by its text less any numbers, which vary."""
    return {re.sub(r"\d+", "", line): line for line in keymap.messages if _ERROR.search(line)}
