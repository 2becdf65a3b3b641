"""Explains the rules, in Markdown and in plain text for the terminal."""

import re
from collections.abc import Iterable, Iterator

from trc_hooks.rules import all_rules
from trc_hooks.rules.shared.coverage import V3_CODES, V3_NOT_CHECKED, V4_NOT_CHECKED
from trc_hooks.rules.shared.rule import Rule, format_v4_code
from trc_hooks.support.errors import UsageError
from trc_hooks.support.prose import wrap_advice, wrap_text
from trc_hooks.support.text import quoted, suggest_closest

OPEN_POINTS_HEADING = "What we decided where FDA's text is not clear:"
_SEVERITY_PHRASES = {"error": "an error", "warning": "a warning", "no verdict": "no verdict"}


def _describe_origin_and_severity(rule: Rule) -> str:
    """Returns two sentences that say whether the rule is FDA's or our own, and what a breach usually gives."""
    code = f" ({rule.v4_code} in eCTD v4.0)" if rule.v4_code else ""
    if rule.has_fda_number:
        origin = f"This is FDA's rule{code}"
    elif rule.grounds:
        origin = "The name of this rule is ours, not FDA's, but it checks faults for which FDA rejects a sequence"
    else:
        origin = "This rule is ours, not FDA's"
    return f"{origin}. Breaking it usually gives {_SEVERITY_PHRASES[rule.severity]}."


def describe_reason(rule: Rule, reason: str) -> tuple[str, str]:
    """Returns the usual severity of one of a rule's reasons, and the sentences that say what it means.

    If the severity is not the rule's own, the declaration gives it first, in brackets: "(warning) ...".
    """
    meaning = rule.reasons[reason]
    if meaning.startswith("("):
        severity, _, meaning = meaning[1:].partition(") ")
        return severity, meaning
    return rule.severity, meaning


def format_reason_table(rule: Rule) -> str:
    """Returns a Markdown table of a rule's reasons, with the usual severity and the meaning of each."""
    rows = (f"| `{reason}` | {' | '.join(describe_reason(rule, reason))} |" for reason in rule.reasons)
    return "\n".join(["| Reason | Usual result | What is wrong |", "|---|---|---|", *rows])


def format_markdown(rule: Rule) -> str:
    """Returns a rule's whole explanation in Markdown."""
    parts = [
        f"**{rule.title}.** {_describe_origin_and_severity(rule)}",
        rule.what,
        rule.applies_to,
        f"**Why it matters:** {rule.why}",
        format_reason_table(rule),
        f"**How to mend it:** {rule.fix}",
    ]
    if rule.open_points:
        parts += [
            f"**{OPEN_POINTS_HEADING}**",
            "\n".join(f"- {point}" for point in rule.open_points),
        ]
    return "\n\n".join(parts) + "\n"


def list_rules(width: int) -> Iterator[str]:
    """Yields the lines of a list of all rules, with the id, usual severity and title of each, wrapped to a width."""
    for rule in all_rules().values():
        columns = f"{rule.id:12} {rule.severity:11} "
        first, *rest = wrap_text(rule.title, width, " " * len(columns))
        yield from (columns + first.lstrip(), *rest)


def explain(topic: str, width: int) -> Iterator[str]:
    """Yields the lines that explain a topic, which is a rule's id, one of FDA's codes, or a reason.

    A reason is explained for each rule that gives it. Raises UsageError if the topic is none of these.
    """
    rules = all_rules().values()
    word = topic.strip().lower()
    for what, why in V3_NOT_CHECKED.items():
        if word in re.findall(r"\b[0-9]{4}\b(?!-)", what):
            yield from wrap_text(f"{what}: trc-hooks does not check these. {why}", width)
            return
    for criterion, (what, why) in V4_NOT_CHECKED.items():
        if word == format_v4_code(criterion).lower():
            yield from wrap_text(f"{format_v4_code(criterion)}: {what}. trc-hooks does not check this. {why}", width)
            return
    if code := V3_CODES.get(word):
        meaning = f"In eCTD v3.2.2, FDA's code {word} means that {code.what}."
        yield from wrap_text(f"{meaning} trc-hooks checks this under rule {code.rule}. {code.treatment}", width)
        yield from ("", *plain_text_lines(all_rules()[code.rule], width))
        return
    if matches := [rule for rule in rules if word in _names_and_codes(rule)]:
        # Several rules can check one criterion of v4.0. The one that has it as its own code comes first.
        with_that_code = [rule for rule in matches if (rule.v4_code or "").lower() == word]
        yield from plain_text_lines((with_that_code or matches)[-1], width)
        return
    rules_with_reason = [rule for rule in rules if word in rule.reasons]
    if not rules_with_reason:
        # A number that is merely like a rule's is another of FDA's codes, and no slip.
        names = [] if word.isdigit() else [name for rule in rules for name in (rule.id, *rule.reasons)]
        advice = suggest_closest(word, names, "Leave it out to list the rules.")
        raise UsageError(f"{quoted(topic)} is not a rule or a reason. {advice}")
    for rule in rules_with_reason:
        if rule is not rules_with_reason[0]:
            yield from ("", "")
        yield from _explain_reason(rule, word, width)


def _explain_reason(rule: Rule, reason: str, width: int) -> Iterator[str]:
    """Yields the lines that say what a reason means, how to mend it, and which rule it belongs to.

    The rest of the rule is left out, because it would push the advice off the screen.
    """
    severity, meaning = describe_reason(rule, reason)
    yield from wrap_text(f"{reason} (rule {rule.id}): {meaning}", width)
    yield from ("", *wrap_advice(f"How to mend it: {rule.more_advice.get(reason, rule.fix)}", width))
    yield from ("", *wrap_text(f"Why it matters: {rule.why}", width))
    context = (
        f"This reason usually gives {_SEVERITY_PHRASES[severity]}. It belongs to rule {rule.id}: {rule.title}. "
        f"To read the whole rule, run `trc-hooks explain {rule.id}`."
    )
    yield from ("", *wrap_advice(context, width))


def _names_and_codes(rule: Rule) -> set[str]:
    """Returns, in lower case, the rule's id and all the eCTD v4.0 codes by which a user may ask for it."""
    codes = (format_v4_code(criterion) for ground in rule.grounds for criterion in ground.v4_criteria.split())
    return {name.lower() for name in (rule.id, *codes, rule.v4_code or rule.id)}


def plain_text_lines(rule: Rule, width: int) -> Iterator[str]:
    """Yields the lines of a rule's whole explanation in plain text, wrapped to a width."""

    def bullet_list(title: str, items: Iterable[str]) -> list[str]:
        """Returns the wrapped lines of a title and of a bullet for each item."""
        lines = (line for item in items for line in wrap_text(f"- {item}", width, "  ", "  "))
        return [*wrap_text(title, width), *lines]

    def reason_item(reason: str) -> str:
        """Returns a reason with its usual severity and its meaning."""
        severity, meaning = describe_reason(rule, reason)
        return f"{reason} ({severity}): {meaning}"

    paragraphs = [
        *(wrap_text(text, width) for text in (rule.what, rule.applies_to, f"Why it matters: {rule.why}")),
        bullet_list("The reasons that a finding can give:", map(reason_item, rule.reasons)),
        wrap_advice(f"How to mend it: {rule.fix}", width),
    ]
    if rule.open_points:
        paragraphs.append(bullet_list(OPEN_POINTS_HEADING, rule.open_points))
    yield from (*wrap_text(f"{rule.id}: {rule.title}", width), *wrap_text(_describe_origin_and_severity(rule), width))
    for paragraph in paragraphs:
        yield from ("", *paragraph)
