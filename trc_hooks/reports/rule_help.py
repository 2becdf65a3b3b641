"""A rule's explanation: Markdown for the docs and SARIF, plain text for the terminal."""

from collections.abc import Iterable, Iterator

from trc_hooks.rules import all_rules
from trc_hooks.rules.shared.coverage import V3_CODES
from trc_hooks.rules.shared.rule import Rule, v4_code
from trc_hooks.support.errors import UsageError
from trc_hooks.support.prose import advice, wrapped
from trc_hooks.support.text import nearest, quoted

_RESULTS = {"error": "an error", "warning": "a warning", "no verdict": "no verdict"}


def _facts(rule: Rule) -> str:
    code = f" ({rule.v4_code} in eCTD v4.0)" if rule.v4_code else ""
    if rule.is_fdas:
        owner = f"This is FDA's rule{code}"
    elif rule.grounds:
        owner = "This rule's name is trc-hooks' own, not FDA's, but it checks grounds on which FDA rejects"
    else:
        owner = "This rule is trc-hooks' own, not FDA's"
    return f"{owner}. A breach usually gives {_RESULTS[rule.severity]}."


def _sentence(cause: str) -> str:
    """A cause is declared as a clause, after its severity in brackets where that is not the rule's usual one."""
    severity, _, clause = cause.partition(") ") if cause.startswith("(") else ("", "", cause)
    first = clause.partition(" ")[0]
    clause = clause[0].upper() + clause[1:] if first.isalpha() else clause
    return f"{clause}. This gives {_RESULTS.get(severity[1:], severity[1:])}." if severity else f"{clause}."


def markdown(rule: Rule) -> str:
    causes = "\n".join(f"| `{reason}` | {_sentence(cause)} |" for reason, cause in rule.reasons.items())
    parts = [
        f"**{rule.title}.** {_facts(rule)}",
        rule.what,
        rule.applies_to,
        f"**Why:** {rule.why}",
        f"| Reason | Cause |\n|---|---|\n{causes}",
        f"**Fix:** {rule.fix}",
    ]
    if rule.open_points:
        parts += ["**Our reading, where FDA's text leaves it open:**", "\n".join(f"- {p}" for p in rule.open_points)]
    return "\n\n".join(parts) + "\n"


def listing(width: int) -> Iterator[str]:
    for rule in all_rules().values():
        columns = f"{rule.id:12} {rule.severity:11} "
        first, *rest = wrapped(rule.title, width, " " * len(columns))
        yield from (columns + first.lstrip(), *rest)


def explanation(asked: str, width: int) -> Iterator[str]:
    """Of a rule, of the rule behind one of FDA's codes, or of each rule that gives a reason. Raises UsageError."""
    rules, word = all_rules().values(), asked.strip().lower()
    if code := V3_CODES.get(word):
        meaning = f"In eCTD v3.2.2, FDA's code {word} means that {code.what}. {code.source}"
        yield from wrapped(f"{meaning} It comes under rule {code.rule}. {code.how}", width)
        yield from ("", *plain(all_rules()[code.rule], width))
        return
    if named := [rule for rule in rules if word in _names(rule)]:
        yield from plain(max(reversed(named), key=lambda rule: (rule.v4_code or "").lower() == word), width)
        return
    givers = [rule for rule in rules if word in rule.reasons]
    if not givers:
        guess = nearest(word, (name for rule in rules for name in (rule.id, *rule.reasons)))
        hint = f'Did you mean "{guess}"? ' if guess else ""
        raise UsageError(f"{quoted(asked)} is not a rule or a reason. {hint}Leave it out to list the rules.")
    for rule in givers:
        yield from [""] * (rule is not givers[0])
        yield from wrapped(f"{word} is a reason under rule {rule.id}. {_sentence(rule.reasons[word])}", width)
        yield from ("", *plain(rule, width))


def _names(rule: Rule) -> set[str]:
    codes = (v4_code(criterion) for ground in rule.grounds for criterion in ground.v4.split())
    return {name.lower() for name in (rule.id, *codes, rule.v4_code or rule.id)}


def plain(rule: Rule, width: int) -> Iterator[str]:
    def bullets(title: str, items: Iterable[str]) -> list[str]:
        lines = (line for item in items for line in wrapped(f"- {item}", width, "  ", "  "))
        return [*wrapped(title, width), *lines]

    paragraphs = [
        *(wrapped(text, width) for text in (rule.what, rule.applies_to, f"Why: {rule.why}")),
        bullets("Usual causes:", (f"{reason}: {_sentence(cause)}" for reason, cause in rule.reasons.items())),
        advice(f"Fix: {rule.fix}", width),
    ]
    if rule.open_points:
        paragraphs.append(bullets("Our reading, where FDA's text leaves it open:", rule.open_points))
    yield from (*wrapped(f"{rule.id}: {rule.title}", width), *wrapped(_facts(rule), width))
    for paragraph in paragraphs:
        yield from ("", *paragraph)
