from tests.support import PROJECT
from trc_hooks.rules import RULE_IDS, all_rules


def test_each_module_in_the_folder_is_one_listed_rule():
    folder = PROJECT / "trc_hooks/rules"
    files = [path for path in folder.glob("*.py") if path.stem != "__init__"]
    files += [path for path in folder.glob("*/__init__.py") if path.parent.name != "shared"]
    assert tuple(all_rules()) == RULE_IDS and len(files) == len(RULE_IDS)
