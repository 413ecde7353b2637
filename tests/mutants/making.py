"""Makes the mutants of a file with Cosmic Ray's operators, and puts one in the place of the running code."""

import ast
import gc
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.operator import Operator
from cosmic_ray.operators.provider import OperatorProvider

# Cosmic Ray would try each sign in the place of every other. These are the slips that someone might make.
SLIPS = {
    "ReplaceBinaryOperator_": "Add_Sub Sub_Add Mul_Div Div_Mul FloorDiv_Mul Mod_FloorDiv",
    "ReplaceComparisonOperator_": "Lt_LtE LtE_Lt Gt_GtE GtE_Gt Eq_NotEq NotEq_Eq Is_IsNot IsNot_Is",
    "ReplaceUnaryOperator_": "Delete_USub Delete_Not",
    "Replace": "AndWithOr OrWithAnd TrueWithFalse FalseWithTrue BreakWithContinue ContinueWithBreak",
    "": "NumberReplacer ZeroIterationForLoop",
}
PAIRS = [("min", "max"), ("any", "all"), ("+=", "-="), ("ROUND_FLOOR", "ROUND_CEILING"), ("ROUND_DOWN", "ROUND_UP")]
OPPOSITES = {**dict(PAIRS), **{second: first for first, second in PAIRS}, "ROUND_HALF_UP": "ROUND_DOWN", "abs": "+"}


class Opposite(Operator):
    """`min` for `max`, rounding the other way, and the like, which Cosmic Ray lacks."""

    def mutation_positions(self, node):
        if node.type in ("name", "operator") and node.value in OPPOSITES:
            yield node.start_pos, node.end_pos

    def mutate(self, node, index):
        node.value = OPPOSITES[node.value]
        return node

    @classmethod
    def examples(cls):
        return ()


OPERATORS = [Opposite(), *(OperatorProvider()[kind + name]() for kind in SLIPS for name in SLIPS[kind].split())]


@dataclass(frozen=True)
class Mutant:
    path: Path
    operator: Operator
    occurrence: int
    line: int
    statement: range
    """The lines of which a test must run one to notice."""

    @property
    def name(self) -> str:
        return f"{self.path}:{self.line}:{type(self.operator).__name__}:{self.occurrence}"

    def source(self) -> str:
        return mutate_code(self.path.read_text(), self.operator, self.occurrence)


def mutants_of(path: Path) -> Iterator[Mutant]:
    """Those within the bodies of functions, except in texts, assertions and annotations."""
    source = path.read_text()
    statements, seen = _statements(ast.parse(source)), Counter()
    for node in ast_nodes(get_ast(source)):
        for operator in OPERATORS:
            for (line, _), _ in operator.mutation_positions(node):
                if line in statements and not node.search_ancestor("fstring", "assert_stmt"):
                    yield Mutant(path, operator, seen[operator], line, statements[line])
                seen[operator] += 1


def _statements(module: ast.Module) -> dict[int, range]:
    """For each line in a function, the lines of its statement, or of the head of its `if` or loop."""
    statements = {}
    for function in (node for node in ast.walk(module) if isinstance(node, ast.FunctionDef)):
        for node in ast.walk(function):
            if isinstance(node, ast.stmt) and not isinstance(node, ast.FunctionDef):
                lines = range(node.lineno, node.body[0].lineno if hasattr(node, "body") else node.end_lineno + 1)
                statements.update(dict.fromkeys(lines, lines))
    return statements


def functions_of(path: Path) -> list[FunctionType]:
    """The loaded ones."""
    file = str(path.resolve())
    return [each for each in gc.get_objects() if type(each) is FunctionType and each.__code__.co_filename == file]


def plant(source: str, functions: list[FunctionType]) -> None:
    """Their code is replaced, and not their names, so whoever has imported one of them runs the mutant."""
    module = compile(source, functions[0].__code__.co_filename, "exec")
    mutated = {(code.co_qualname, code.co_firstlineno): code for code in _codes(module)}
    for function in functions:
        if function.__name__ != "<lambda>":
            function.__code__ = mutated[function.__code__.co_qualname, function.__code__.co_firstlineno]


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)
