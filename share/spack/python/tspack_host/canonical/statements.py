"""Prints statements. A method is named after the kind of node that it prints."""

from typing import List, Optional

from .expressions import OPERATORS, STATEMENT, Expressions, Node, constant_in, kind_of
from .quoting import TRIPLE_QUOTES, quoted_verbatim


def is_bare_string(statement: Node) -> bool:
    return kind_of(statement) == "Expr" and isinstance(constant_in(statement.value), str)


class Statements(Expressions):
    def __init__(self) -> None:
        #: Each starts with its line break.
        self.lines: List[str] = []
        self._margin = "\n"

    def write(self, statements: List[Node]) -> None:
        for statement in statements:
            line: Optional[str] = getattr(self, kind_of(statement))(statement)
            if line is not None:
                self._line(line)

    def _line(self, text: str) -> None:
        self.lines.append(self._margin + text)

    def _block(self, header: str, body: List[Node], docstring: Optional[Node] = None) -> None:
        """A body can be empty, where all of it was left out."""
        self._line(header + ":")
        outer, self._margin = self._margin, self._margin + "    "
        if docstring:
            self._line(quoted_verbatim(str(constant_in(docstring.value)), TRIPLE_QUOTES))
        self.write(body)
        self._margin = outer

    def _optional_block(self, header: str, body: List[Node]) -> None:
        if body:
            self._block(header, body)

    def Expr(self, node: Node) -> str:
        return self.text(node.value, STATEMENT)

    def Assign(self, node: Node) -> str:
        return " = ".join([self.text(each) for each in node.targets + [node.value]])

    def AugAssign(self, node: Node) -> str:
        symbol = OPERATORS[kind_of(node.op)][0]
        return f"{self.text(node.target)} {symbol}= {self.text(node.value)}"

    def AnnAssign(self, node: Node) -> str:
        target = self.text(node.target)
        if kind_of(node.target) == "Name" and not node.simple:
            target = f"({target})"
        return f"{target}: {self.text(node.annotation)}{self.after(' = ', node.value)}"

    def Pass(self, node: Node) -> str:
        return kind_of(node).lower()

    Break = Continue = Pass

    def Global(self, node: Node) -> str:
        return f"{kind_of(node).lower()} {', '.join(node.names)}"

    Nonlocal = Global

    def Return(self, node: Node) -> str:
        return "return" + self.after(" ", node.value)

    def Raise(self, node: Node) -> str:
        return "raise" + self.after(" ", node.exc) + self.after(" from ", node.cause)

    def Assert(self, node: Node) -> str:
        return f"assert {self.text(node.test)}{self.after(', ', node.msg)}"

    def Delete(self, node: Node) -> str:
        return f"del {self.listed(node.targets)}"

    def Import(self, node: Node) -> str:
        return f"import {self.listed(node.names)}"

    def ImportFrom(self, node: Node) -> str:
        return f"from {'.' * node.level}{node.module or ''} import {self.listed(node.names)}"

    def alias(self, node: Node) -> str:
        return f"{node.name} as {node.asname}" if node.asname else str(node.name)

    def If(self, node: Node) -> None:
        self._block(f"if {self.text(node.test)}", node.body)
        while len(node.orelse) == 1 and kind_of(node.orelse[0]) == "If":
            node = node.orelse[0]
            self._block(f"elif {self.text(node.test)}", node.body)
        self._optional_block("else", node.orelse)

    def For(self, node: Node) -> None:
        loop = f"for {self.text(node.target)} in {self.text(node.iter)}"
        self._block(_async_of(node) + loop, node.body)
        self._optional_block("else", node.orelse)

    AsyncFor = For

    def While(self, node: Node) -> None:
        self._block(f"while {self.text(node.test)}", node.body)
        self._optional_block("else", node.orelse)

    def With(self, node: Node) -> None:
        self._block(f"{_async_of(node)}with {self.listed(node.items)}", node.body)

    AsyncWith = With

    def withitem(self, node: Node) -> str:
        return self.text(node.context_expr) + self.after(" as ", node.optional_vars)

    def Try(self, node: Node) -> None:
        self._block("try", node.body)
        keyword = "except*" if kind_of(node) == "TryStar" else "except"
        for handler in node.handlers:
            name = f" as {handler.name}" if handler.name else ""
            self._block(keyword + self.after(" ", handler.type) + name, handler.body)
        self._optional_block("else", node.orelse)
        self._optional_block("finally", node.finalbody)

    TryStar = Try

    def _definition(self, node: Node, keyword: str, rest: str) -> None:
        self.lines.append("\n")
        for decorator in node.decorator_list:
            self._line("@" + self.text(decorator))
        header = f"{keyword} {node.name}{self._type_parameters(node)}{rest}"
        if node.body and is_bare_string(node.body[0]):
            self._block(header, node.body[1:], node.body[0])
        else:
            self._block(header, node.body)

    def FunctionDef(self, node: Node) -> None:
        signature = f"({self.text(node.args)}){self.after(' -> ', node.returns)}"
        self._definition(node, _async_of(node) + "def", signature)

    AsyncFunctionDef = FunctionDef

    def ClassDef(self, node: Node) -> None:
        bases = self.listed(node.bases + node.keywords)
        self._definition(node, "class", bases and f"({bases})")

    def _type_parameters(self, node: Node) -> str:
        parameters = self.listed(getattr(node, "type_params", ()))
        return parameters and f"[{parameters}]"

    def TypeAlias(self, node: Node) -> str:
        return f"type {node.name.id}{self._type_parameters(node)} = {self.text(node.value)}"

    def TypeVar(self, node: Node) -> str:
        stars = {"TypeVarTuple": "*", "ParamSpec": "**"}.get(kind_of(node), "")
        bound, default = getattr(node, "bound", None), getattr(node, "default_value", None)
        return f"{stars}{node.name}{self.after(': ', bound)}{self.after(' = ', default)}"

    TypeVarTuple = ParamSpec = TypeVar

    def Match(self, node: Node) -> None:
        self._block(f"match {self.text(node.subject)}", node.cases)

    def match_case(self, node: Node) -> None:
        self._block(f"case {self.text(node.pattern)}{self.after(' if ', node.guard)}", node.body)

    def MatchValue(self, node: Node) -> str:
        return self.text(node.value)

    def MatchSingleton(self, node: Node) -> str:
        return repr(node.value)

    def MatchSequence(self, node: Node) -> str:
        return f"[{self.listed(node.patterns)}]"

    def MatchStar(self, node: Node) -> str:
        return f"*{node.name or '_'}"

    def MatchMapping(self, node: Node) -> str:
        pairs = zip(node.keys, node.patterns)
        entries = [f"{self.text(key)}: {self.text(pattern)}" for key, pattern in pairs]
        return "{" + ", ".join(entries + ([f"**{node.rest}"] if node.rest else [])) + "}"

    def MatchClass(self, node: Node) -> str:
        named = zip(node.kwd_attrs, node.kwd_patterns)
        words = [self.text(pattern) for pattern in node.patterns]
        words += [f"{name}={self.text(pattern)}" for name, pattern in named]
        return f"{self.text(node.cls)}({', '.join(words)})"

    def _inner_pattern(self, node: Node, encloses_choices: bool) -> str:
        kind = kind_of(node)
        is_loose = node.pattern if kind == "MatchAs" else kind == "MatchOr" and encloses_choices
        return f"({self.text(node)})" if is_loose else self.text(node)

    def MatchAs(self, node: Node) -> str:
        name = node.name or "_"
        return f"{self._inner_pattern(node.pattern, False)} as {name}" if node.pattern else name

    def MatchOr(self, node: Node) -> str:
        return " | ".join(self._inner_pattern(pattern, True) for pattern in node.patterns)


def _async_of(node: Node) -> str:
    return "async " if kind_of(node).startswith("Async") else ""
