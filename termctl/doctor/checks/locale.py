"""The locale."""

from collections.abc import Iterator

from termctl.doctor.checks.advice import in_startup_file
from termctl.doctor.facts import Facts
from termctl.doctor.finding import FAULT, Finding
from termctl.errors import quoted


def examine(facts: Facts) -> Iterator[Finding]:
    locale = facts.locale
    cure = f"export {locale.variable}={locale.replacement}"
    if not locale.is_installed or locale.encoding != "utf-8":
        cause = "is not UTF-8" if locale.is_installed else "is not installed"
        message = f"the locale {quoted(locale.name)} {cause}, so programs may garble non-ASCII keys"
        yield in_startup_file(
            facts, Finding("locale", FAULT, message, cure, side_effect=_effect(locale.variable))
        )


def _effect(variable: str) -> str | None:
    return None if variable == "LC_CTYPE" else "messages, dates and sorting follow the new locale too"
