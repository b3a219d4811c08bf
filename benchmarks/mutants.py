"""Small changes to the source, one at a time, for `mutation.py`."""

import ast
import copy
import hashlib
from collections import Counter
from typing import NamedTuple

OPERATORS = {
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
    ast.And: ast.Or,
    ast.Or: ast.And,
}
OPPOSITES = [("min", "max"), ("minimum", "maximum"), ("argmin", "argmax"), ("any", "all"), ("floor", "ceil")]
CALLS = dict(OPPOSITES) | {other: one for one, other in OPPOSITES}

LEFT_ALONE = (ast.Assert, ast.Raise, ast.JoinedStr, ast.pattern)
NOT_CODE = ("annotation", "returns", "decorator_list", "bases")
COMPILED = ("kernel", "inner")


class Mutant(NamedTuple):
    name: str
    """It does not hold the line's number, so it outlasts changes elsewhere in the file."""
    path: str
    node: ast.AST
    replacement: str
    in_function: bool
    in_kernel: bool


def sample(root, paths, seed, size):
    """A change to the source alters the sample only by the mutants that come or go."""
    mutants = [mutant for path in paths for mutant in mutants_of(path, (root / path).read_text())]
    mutants.sort(key=lambda mutant: hashlib.sha256(f"{seed} {mutant.name}".encode()).digest())
    return mutants[:size], len(mutants)


def mutants_of(path, source):
    seen = Counter()
    for node, owners in walk(ast.parse(source), ()):
        for changed in changes(node):
            where = ".".join(getattr(owner, "name", "lambda") for owner in owners)
            name = f"{path} {where or 'module'}: {short(node)} -> {short(changed)}"
            seen[name] += 1
            yield Mutant(
                name if seen[name] == 1 else f"{name} #{seen[name]}",
                path,
                node,
                ast.unparse(changed) if isinstance(node, ast.stmt) else f"({ast.unparse(changed)})",
                in_function=any(not isinstance(owner, ast.ClassDef) for owner in owners),
                in_kernel=any(is_compiled(owner) for owner in owners),
            )


def walk(node, owners):
    """Each node that runs, with the classes and functions around it."""
    yield node, owners
    for field, value in ast.iter_fields(node):
        is_inside = field == "body" and isinstance(node, ast.FunctionDef | ast.Lambda | ast.ClassDef)
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in NOT_CODE and not isinstance(child, LEFT_ALONE):
                yield from walk(child, (*owners, node) if is_inside else owners)


def is_compiled(function):
    return any(ast.unparse(decorator) in COMPILED for decorator in getattr(function, "decorator_list", ()))


def changes(node):
    match node:
        case ast.Compare(ops=operators):
            for i, operator in enumerate(operators):
                yield replaced(node, ops=[*operators[:i], OPERATORS[type(operator)](), *operators[i + 1 :]])
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op) if type(op) in OPERATORS:
            yield replaced(node, op=OPERATORS[type(op)]())
        case ast.UnaryOp(operand=operand):
            yield operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Constant(value=float(value)):
            yield ast.Constant(2 * value or 1.0)
        case ast.Call(func=ast.Name(id=name) as function) if name in CALLS:
            yield replaced(node, func=replaced(function, id=CALLS[name]))
        case ast.Call(func=ast.Attribute(attr=name) as method) if name in CALLS:
            yield replaced(node, func=replaced(method, attr=CALLS[name]))
    match node:
        case (
            ast.Expr(value=ast.Call() | ast.YieldFrom())
            | ast.Assign(targets=[ast.Subscript() | ast.Attribute()])
            | ast.AugAssign()
            | ast.Break()
            | ast.Continue()
        ):
            yield ast.Pass()


def replaced(node, **fields):
    other = copy.copy(node)
    vars(other).update(fields)
    return other


def short(node):
    text = ast.unparse(node)
    return text if len(text) <= 60 else f"{text[:57]}..."


def span(source, node):
    """Where a node starts and ends, in the source's bytes."""
    lines = source.splitlines(keepends=True)
    start = sum(map(len, lines[: node.lineno - 1])) + node.col_offset
    return start, sum(map(len, lines[: node.end_lineno - 1])) + node.end_col_offset


def mutated(source, mutant):
    start, end = span(source, mutant.node)
    return source[:start] + mutant.replacement.encode() + source[end:]


def with_counters(source, path, mutants):
    """The source, made to count how often each mutant's place is reached, and how often the file is.

    A kernel stays as it is, so that its machine code still serves.
    """
    tally, insertions = "__import__('tally')", []
    for mutant in mutants:
        if mutant.path == path and mutant.in_function and not mutant.in_kernel:
            (start, end), count = span(source, mutant.node), f"{tally}.count({mutant.name!r})"
            if isinstance(mutant.node, ast.stmt):
                insertions.append((start, -end - 1, f"{count}; "))
            else:
                insertions += [(start, -end, f"({count} or ("), (end, 0, "))")]
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.FunctionDef) and not is_compiled(node):
            first = node.body[min(ast.get_docstring(node) is not None, len(node.body) - 1)]
            if first.lineno > node.lineno and not hasattr(first, "decorator_list"):
                count = f"{tally}.count({path!r})\n{' ' * first.col_offset}"
                insertions.append((span(source, first)[0], -len(source) - 2, count))
    for position, _, text in sorted(insertions, reverse=True):
        source = source[:position] + text.encode() + source[position:]
    return source.replace(b"\n@kernel\n", f"\n@{tally}.counted({path!r})\n@kernel\n".encode())
