"""What keeps the source safe to extend."""

import ast
import graphlib

from tests.support import PROJECT

MODULES = {
    ".".join(path.relative_to(PROJECT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(path.read_bytes())
    for path in (PROJECT / "trc_hooks").rglob("*.py")
}


def imported_by(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module in MODULES:
            submodules = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in submodules)


def test_no_modules_import_each_other_in_a_circle():
    graph = {name: set(imported_by(tree)) for name, tree in MODULES.items()}
    # The list of rules names their type, and imports the rules themselves only when they are needed.
    graph["trc_hooks.rules"].discard("trc_hooks.rules.shared.rule")
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_only_one_module_knows_a_datasets_extension():
    def is_a_file_name(node):
        return isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value.endswith(".xpt")

    knowing = {
        name
        for name, tree in MODULES.items()
        for node in ast.walk(tree)
        if is_a_file_name(node) and " " not in node.value  # a sentence may mention a file
    }
    assert knowing == {"trc_hooks.support.file_names"}
