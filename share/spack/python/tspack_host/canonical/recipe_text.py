"""Decides what of a recipe is in its canonical text.

Left out are docstrings, what the spec already holds (directives, addresses), and methods that can
never run. Which `@when` methods can run depends on the spec, so they are handed over as pieces for
src/recipe/canonical-source.ts to choose from.
"""

import ast
import re
from typing import Any, Dict, Iterator, List, Tuple, Union

from .expressions import Node, constant_in, kind_of
from .statements import Statements, is_bare_string

Piece = Union[str, Dict[str, Any]]

_DIRECTIVES = frozenset(
    "build_system can_splice conflicts depends_on extends license maintainers patch provides "
    "redistribute requires resource variant version".split()
)
_METADATA = frozenset(
    "cvs extendable git go gs hg homepage list_url maintainers make_jobs parallel s3 svn tags url "
    "urls".split()
)
_BLOCK_FIELDS = ("body", "cases", "handlers", "orelse", "finalbody")

_PLAIN = r"""[^()"'#\\]*"""
_STRING = r'''"[^"\\\n]*"(?!")'''
_TUPLE = rf"\({_PLAIN}(?:{_STRING}{_PLAIN})*\)"
_CALL = rf"(?:{'|'.join(sorted(_DIRECTIVES))})\({_PLAIN}(?:(?:{_STRING}|{_TUPLE}){_PLAIN})*\)"
_LINE_END = r"(?: *#.*)?(?=\n)"
_DIRECTIVE_RUN = re.compile(
    rf"\n( +){_CALL}{_LINE_END}(?:\n(?:\1{_CALL})?{_LINE_END})*".encode()
)
_STAND_IN = "__directives__"


def _blocks_of(node: Node) -> List[List[Node]]:
    fields = vars(node)
    return [fields[name] for name in _BLOCK_FIELDS if name in fields] if _is_compound(node) else []


def _is_compound(node: Node) -> bool:
    return hasattr(node, "body") or hasattr(node, "cases")


def _name_called(node: Node) -> str:
    return getattr(node.func, "id", "") if kind_of(node) == "Call" else ""


def _drop_docstrings(node: Node) -> None:
    if kind_of(node) in ("Module", "ClassDef", "FunctionDef"):
        node.body = [each for each in node.body if not is_bare_string(each)] or [ast.Pass()]
    for block in _blocks_of(node):
        for statement in filter(_is_compound, block):
            _drop_docstrings(statement)


def _outlasts_directives(node: Node, in_class: bool) -> bool:
    """Takes the directives out of a statement, and tells whether anything is left of it."""
    kind = kind_of(node)
    if kind == "Expr":
        return _name_called(node.value) not in _DIRECTIVES
    if kind == "Assign":
        return getattr(node.targets[0], "id", "") not in _METADATA
    if kind == "FunctionDef" or (kind == "ClassDef" and in_class):
        return True
    in_class = in_class or kind == "ClassDef"
    for block in _blocks_of(node):
        block[:] = [each for each in block if _outlasts_directives(each, in_class)]
    if kind == "ClassDef" or (kind == "If" and node.orelse):
        node.body = node.body or [ast.Pass()]
    return kind not in ("If", "For", "While", "With") or bool(node.body)


def _functions_in(node: Node) -> Iterator[Tuple[Node, List[Node]]]:
    """Those that are not inside another function, each with the block that holds it."""
    for block in _blocks_of(node):
        for statement in list(block):
            if kind_of(statement) == "FunctionDef":
                yield statement, block
            else:
                yield from _functions_in(statement)


def _is_when(decorator: Node) -> bool:
    return _name_called(decorator) == "when" and len(decorator.args) == 1


def _condition_of(decorator: Node) -> object:
    """A spec, a truth value, or None where only running the recipe can tell."""
    value = constant_in(decorator.args[0]) if _is_when(decorator) else None
    return value if isinstance(value, (str, bool)) else None


def _settle_functions(module: Node) -> Dict[Node, List[object]]:
    """Returns the conditions of the functions that the spec has a say in.

    A function without decorators ousts all earlier ones of its name, even those of other classes.
    """
    by_name: Dict[str, List[Tuple[Node, List[Node]]]] = {}
    for function, block in _functions_in(module):
        if not function.decorator_list:
            for earlier, holder in by_name.pop(function.name, ()):
                holder.remove(earlier)
        by_name.setdefault(function.name, []).append((function, block))
    undecided: Dict[Node, List[object]] = {}
    for namesakes in by_name.values():
        conditions = {each: list(map(_condition_of, each.decorator_list)) for each, _ in namesakes}
        if any(condition is not None for own in conditions.values() for condition in own):
            undecided.update(conditions)
        for function in conditions:
            function.decorator_list = [d for d in function.decorator_list if not _is_when(d)]
    return undecided


class _Pieces(Statements):
    def __init__(self, conditions: Dict[Node, List[object]]) -> None:
        super().__init__()
        self._conditions = conditions
        self.pieces: List[Piece] = []

    def take_text(self) -> str:
        text, self.lines = "".join(self.lines), []
        return text

    def FunctionDef(self, node: Node) -> None:
        if node not in self._conditions:
            return super().FunctionDef(node)
        self.pieces.append(self.take_text())
        super().FunctionDef(node)
        when = self._conditions[node]
        self.pieces.append({"method": node.name, "when": when, "text": self.take_text()})


def _pieces_of(source: bytes) -> List[Piece]:
    module = ast.parse(source)
    _drop_docstrings(module)
    _outlasts_directives(module, False)
    printer = _Pieces(_settle_functions(module))
    printer.write(module.body)
    return [*printer.pieces, printer.take_text() + "\n"]


def canonical_pieces(source: bytes) -> List[Piece]:
    """Parsing takes most of the time, and most of a recipe is directives, so each run of them is
    first replaced by one call. That call is left out in its turn, unless the run only looked like
    directives, as in a string or a method. Then the text is parsed as it was.
    """
    try:
        pieces = _pieces_of(_DIRECTIVE_RUN.sub(rb"\n\1version(%b)" % _STAND_IN.encode(), source))
        if _STAND_IN not in str(pieces):
            return pieces
    except SyntaxError:
        pass
    return _pieces_of(source)
