"""A reason may not be added without a test that follows its advice."""

import pkgutil
from importlib import import_module

import tests.advice
from tests.advice.following import TESTED
from trc_hooks.rules import all_rules


def test_every_reason_has_a_test_that_follows_its_advice():
    for module in pkgutil.iter_modules(tests.advice.__path__):
        import_module(f"tests.advice.{module.name}")
    assert {f"{rule.id}/{reason}" for rule in all_rules().values() for reason in rule.reasons} == TESTED
