import ast

from tests.support import PROJECT
from trc_hooks.rules import RULE_IDS, all_rules


def test_each_module_in_the_folder_is_one_listed_rule():
    folder = PROJECT / "trc_hooks/rules"
    files = [path for path in folder.glob("*.py") if path.stem != "__init__"]
    files += [path for path in folder.glob("*/__init__.py") if path.parent.name != "shared"]
    assert tuple(all_rules()) == RULE_IDS and len(files) == len(RULE_IDS)


def test_no_rule_imports_another():
    names = {f"fda_{rule}" if rule.isdigit() else rule.replace("-", "_") for rule in RULE_IDS}
    for path in (PROJECT / "trc_hooks/rules").rglob("*.py"):
        imports = (node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.ImportFrom))
        imported = {f"{node.module}.{alias.name}" for node in imports for alias in node.names}
        others = {name.split(".")[2] for name in imported if name.startswith("trc_hooks.rules.")} & names
        assert others <= {path.relative_to(PROJECT).parts[2]}, path
