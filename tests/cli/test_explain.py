import pytest

from trc_hooks.reports.rule_help import describe_reason
from trc_hooks.rules import RULE_IDS, all_rules


def test_the_list_has_every_rule(cli):
    assert tuple(line.split()[0] for line in cli("explain").out.partition("\n\n")[0].splitlines()) == RULE_IDS


@pytest.mark.parametrize("rule", RULE_IDS)
def test_each_has_every_part_and_says_whose_it_is(cli, rule):
    out = cli("explain", rule.upper()).out
    parts = (all_rules()[rule].applies_to, "Why it matters: ", "a finding can give:\n  - ", "How to mend it: ")
    assert all(part in out for part in parts)
    assert ("not FDA's" in out) != rule.isdigit()


def test_a_reason_leads_with_its_meaning_and_its_own_advice(cli):
    meaning, advice, *_, pointer = cli("explain", "too-large").out.split("\n\n")
    assert meaning.startswith("too-large (rule dataset): A dataset is larger than 5 GB")
    assert advice.startswith("How to mend it: ") and "in parts of at most 5 GB" in advice
    assert "gives a warning" in pointer and pointer.split()[-3:] == ["trc-hooks", "explain", "dataset"]


def test_a_reason_without_its_own_advice_gets_the_rules(cli):
    assert f"How to mend it: {all_rules()['1323'].fix}" in cli("explain", "file-missing").out


@pytest.mark.parametrize("rule", RULE_IDS)
def test_each_meaning_is_a_sentence_and_all_advice_is_for_a_reason(rule):
    declared = all_rules()[rule]
    assert declared.more_advice.keys() <= declared.reasons.keys()
    for reason in declared.reasons:
        severity, meaning = describe_reason(declared, reason)
        assert severity in ("error", "warning", "no verdict")
        assert not meaning[0].islower() and meaning.endswith("."), reason


def test_by_v4_code(cli):
    assert cli("explain", "us-ectd4-517") == cli("explain", "1735")


def test_an_unknown_rule(cli):
    ran = cli("explain", "checksums")
    assert ran.code == 2 and 'Did you mean "checksum"?' in ran.err


@pytest.mark.parametrize(
    ("code", "rule"),
    [
        ("1", "envelope"),
        ("2", "backbone"),
        *((code, "unavailable") for code in "346"),
        *((code, "form") for code in ("5", "7", "1551", "1553")),
    ],
)
def test_by_v3_code(cli, code, rule):
    out = cli("explain", code).out
    assert out.startswith(f"In eCTD v3.2.2, FDA's code {code} means") and out.endswith(cli("explain", rule).out)
