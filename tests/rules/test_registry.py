from tests.support import PROJECT
from trc_hooks.rules import RULE_IDS, all_rules


def test_each_file_in_the_folder_is_one_listed_rule():
    files = [path for path in (PROJECT / "trc_hooks/rules").glob("*.py") if path.stem != "__init__"]
    assert tuple(all_rules()) == RULE_IDS and len(files) == len(RULE_IDS)
