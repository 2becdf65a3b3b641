import pytest

from trc_hooks.rules import RULE_IDS, all_rules


def test_the_list_has_every_rule(cli):
    assert tuple(line.split()[0] for line in cli("explain").out.partition("\n\n")[0].splitlines()) == RULE_IDS


@pytest.mark.parametrize("rule", RULE_IDS)
def test_each_has_every_part_and_says_whose_it_is(cli, rule):
    out = cli("explain", rule.upper()).out
    assert all(part in out for part in (all_rules()[rule].applies_to, "Why: ", "Usual causes:\n  - ", "Fix: "))
    assert ("not FDA's" in out) != rule.isdigit()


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
    assert ("only at second hand" in " ".join(out.partition("\n\n")[0].split())) == (len(code) == 1)
