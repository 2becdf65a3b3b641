"""Makes the faults to plant in a module, with Cosmic Ray's operators and four of our own."""

import re
from typing import NamedTuple

import parso
from cosmic_ray.ast import ast_nodes
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.operator import Operator
from cosmic_ray.plugins import get_operator

# Cosmic Ray has about 200 operators. Most give code that no one would write, such as `a ** b` for `a + b`.
_COMPARISONS = ("Eq_NotEq", "NotEq_Eq", "Is_IsNot", "IsNot_Is", "Lt_LtE", "LtE_Lt", "Gt_GtE", "GtE_Gt")
_BUILT_IN = (
    *(f"ReplaceComparisonOperator_{pair}" for pair in _COMPARISONS),
    *(f"ReplaceBinaryOperator_{pair}" for pair in ("BitOr_BitAnd", "BitAnd_BitOr", "Sub_BitOr")),
    "ReplaceUnaryOperator_Delete_Not",
    "ReplaceTrueWithFalse",
    "ReplaceFalseWithTrue",
    "ReplaceContinueWithBreak",
    "NumberReplacer",
)
_DESCRIPTIONS = ("title", "what", "why", "reasons", "fix", "applies_to", "open_points", "grounds")


class Rewrite(Operator):
    """An operator that is described by the texts that may take a node's place."""

    def replacements(self, node):
        raise NotImplementedError

    def mutation_positions(self, node):
        return [(node.start_pos, node.end_pos) for _ in self.replacements(node)]

    def mutate(self, node, index):
        text = list(self.replacements(node))[index]
        return parso.tree.Leaf(text, node.start_pos, node.get_first_leaf().prefix)

    @classmethod
    def examples(cls):
        return ()


class DeleteStatement(Rewrite):
    """Leaves out a call, a `yield`, a `raise` or an update. A first assignment stays, since its loss always crashes."""

    def replacements(self, node):
        if node.parent is None or node.parent.type != "simple_stmt" or node.type in ("newline", "string"):
            return
        function = node.search_ancestor("funcdef")
        if function is None or node.type.startswith("import") or node.type == "return_stmt":
            return
        if node.type == "expr_stmt" and node.children[1].type == "annassign":
            return
        if node.type == "expr_stmt" and node.children[1] == "=":
            target, value = _text(node.children[0]), _text(node.children[-1])
            is_update = re.search(r"[.\[]", target) or value.startswith(f"{target}.")
            if function.name.value == "__init__" or not is_update:
                return
        yield "yield from ()" if _text(node).startswith("yield") else "pass"


class ForceCondition(Rewrite):
    """Makes the condition of an `if` always true, or always false."""

    def replacements(self, node):
        before = node.get_previous_sibling() if node.parent else None
        if before is not None and before.type == "keyword" and before.value in ("if", "elif"):
            # What `DropPart` does to `a and b` already shows whether the condition could always be true.
            for value, covered in (("True", "and_test"), ("False", "or_test")):
                if node.type != covered:
                    yield f"(({_text(node)}), {value})[1]" if ":=" in _text(node) else value


class DropPart(Rewrite):
    """Leaves out one operand of `and` or `or`, one of several collections that are joined, or one item of a table."""

    def replacements(self, node):
        if node.type in ("and_test", "or_test"):
            parts, separator, end = node.children[::2], f" {node.children[1].value} ", ""
        elif node.type == "testlist_comp" and _is_a_collection(node):
            parts, separator, end = node.children[::2], ", ", ","
        else:
            return
        for dropped in parts:
            if ":=" not in _text(dropped):
                yield separator.join(_text(part) for part in parts if part is not dropped) + end


class SwapWord(Rewrite):
    """Exchanges a function for its opposite, and `in` for `not in`."""

    def replacements(self, node):
        opposites = {"any": "all", "all": "any", "min": "max", "max": "min", "reversed": "iter"}
        if node.type == "name" and node.value in opposites and node.get_next_leaf() == "(":
            yield opposites[node.value]
        elif node.type == "keyword" and node.value == "in" and node.parent.type == "comparison":
            yield "not in"
        elif node.type == "comp_op" and _text(node) == "not in":
            yield "in"


def _text(node):
    return node.get_code(include_prefix=False)


def _is_a_collection(node):
    """Tells a tuple of like things from a record, which cannot lose a field without crashing."""
    items = node.children[::2]
    if any(child.type in ("comp_for", "sync_comp_for") for child in node.children) or len(items) < 2:
        return False
    is_searched = _text(node.parent.get_previous_leaf()) == "in"
    is_constant = node.search_ancestor("funcdef", "dictorsetmaker") is None and all(i.type == "string" for i in items)
    return is_searched or is_constant or any(item.type == "star_expr" for item in items)


def _decides_nothing(node):
    """Whether the node is in a type annotation, in the wording of a message, or in the size of a cache."""
    while node.parent is not None:
        before = node.get_previous_sibling()
        is_annotation = before == "->" or (before == ":" and node.parent.type in ("tfpdef", "annassign"))
        is_description = node.type == "argument" and _text(node.children[0]) in _DESCRIPTIONS
        is_type_alias = node.type == "expr_stmt" and re.match(r"_?[A-Z][a-z]\w* =", _text(node))
        if is_annotation or is_description or is_type_alias or node.type in ("fstring", "decorator"):
            return True
        node = node.parent
    return False


def _picks_a_field(node):
    """Whether the node is the number in `pair[0]`, where another number gives another type or the same item."""
    return node.type == "number" and node.parent.type == "trailer" and node.get_previous_leaf() == "["


OPERATORS = {
    **{name: get_operator(f"core/{name}")() for name in _BUILT_IN},
    **{operator.__name__: operator() for operator in (DeleteStatement, ForceCondition, DropPart, SwapWord)},
}


class Fault(NamedTuple):
    path: str
    function: str
    line: int
    lines: range  # of the statement, of which a test must execute one in order to meet the fault
    operator: str
    occurrence: int  # among the places where this operator applies in the module

    def planted_in(self, source):
        return mutate_code(source, OPERATORS[self.operator], self.occurrence)


def faults_of(path, source):
    """Returns every fault that can be planted in the module, in the order of its lines."""
    faults = []
    nodes = list(ast_nodes(parso.parse(source)))
    for name, operator in OPERATORS.items():
        places = [(node, start) for node in nodes for start, _ in operator.mutation_positions(node)]
        for occurrence, (node, (line, _)) in enumerate(places):
            if not _decides_nothing(node) and not _picks_a_field(node):
                # A default value is worked out on import, like anything outside a function.
                function = None if node.search_ancestor("parameters") else node.search_ancestor("funcdef")
                statement = node.search_ancestor("simple_stmt") or node.parent
                lines = range(statement.start_pos[0], statement.end_pos[0] + bool(statement.end_pos[1]))
                faults.append(Fault(path, function.name.value if function else "", line, lines, name, occurrence))
    return sorted(faults, key=lambda fault: fault.line)
