"""Prints expressions. A method is named after the kind of node that it prints."""

import re
from typing import Any, Iterable, List, Optional, Tuple

from .quoting import quoted, quoted_format, quoted_verbatim

#: The classes of `ast` differ from one Python to the next.
Node = Any

# How tightly an expression binds. It is put in parentheses where its place needs more.
(
    ASSIGNMENT,
    STATEMENT,
    CONDITIONAL,
    OR,
    AND,
    NOT,
    COMPARISON,
    BIT_OR,
    BIT_XOR,
    BIT_AND,
    SHIFT,
    SUM,
    PRODUCT,
    SIGN,
    POWER,
    AWAIT,
    ATOM,
) = range(17)

OPERATORS = {
    **{"Or": ("or", OR), "And": ("and", AND), "Not": ("not ", NOT)},
    **{"BitOr": ("|", BIT_OR), "BitXor": ("^", BIT_XOR), "BitAnd": ("&", BIT_AND)},
    **{"LShift": ("<<", SHIFT), "RShift": (">>", SHIFT), "Add": ("+", SUM), "Sub": ("-", SUM)},
    **{"Mult": ("*", PRODUCT), "MatMult": ("@", PRODUCT), "Div": ("/", PRODUCT)},
    **{"FloorDiv": ("//", PRODUCT), "Mod": ("%", PRODUCT), "Pow": ("**", POWER)},
    **{"UAdd": ("+", SIGN), "USub": ("-", SIGN), "Invert": ("~", SIGN)},
}
_COMPARISONS = {
    **{"Eq": "==", "NotEq": "!=", "Lt": "<", "LtE": "<=", "Gt": ">", "GtE": ">="},
    **{"Is": "is", "IsNot": "is not", "In": "in", "NotIn": "not in"},
}
_BINDING = {
    **{"NamedExpr": ASSIGNMENT, "Yield": STATEMENT, "YieldFrom": STATEMENT},
    **{"IfExp": CONDITIONAL, "Lambda": CONDITIONAL, "Compare": COMPARISON, "Await": AWAIT},
}
_OPERATIONS = ("BoolOp", "BinOp", "UnaryOp")
#: Before Python 3.8, each type of constant has a node of its own.
_VALUE_FIELDS = {"Constant": "value", "NameConstant": "value", "Num": "n", "Str": "s", "Bytes": "s"}


def kind_of(node: Node) -> str:
    return type(node).__name__


def constant_in(node: Node) -> object:
    """None also for a node that is no constant."""
    field = _VALUE_FIELDS.get(kind_of(node))
    return field and getattr(node, field)


class Expressions:
    def text(self, node: Node, needed: int = CONDITIONAL) -> str:
        # Names and strings are half of all nodes, and each cold index prints them all.
        kind = type(node).__name__
        text: str
        if kind == "Name":
            text = node.id
            return text
        if kind == "Constant" and type(node.value) is str:
            return self.string(node.value)
        text = getattr(self, kind)(node)
        binding = OPERATORS[kind_of(node.op)][1] if kind in _OPERATIONS else _BINDING.get(kind)
        return f"({text})" if binding is not None and binding < needed else text

    def listed(self, nodes: Iterable[Node]) -> str:
        return ", ".join([self.text(node) for node in nodes])

    def after(self, prefix: str, node: Optional[Node]) -> str:
        return "" if node is None else prefix + self.text(node)

    def string(self, value: str) -> str:
        return quoted(value)

    def members(self, nodes: List[Node]) -> str:
        return self.listed(nodes) + ("," if len(nodes) == 1 else "")

    def loop_target(self, node: Node) -> str:
        return self.text(node)

    def Constant(self, node: Node) -> str:
        value = constant_in(node)
        if isinstance(value, str):
            return self.string(value)
        if isinstance(value, (float, complex)):
            return repr(value).replace("inf", "1e309")
        return "..." if value is ... else repr(value)

    NameConstant = Num = Str = Bytes = Constant

    def Ellipsis(self, node: Node) -> str:
        return "..."

    def JoinedStr(self, node: Node) -> str:
        return quoted_format(_format_parts(node))

    def FormattedValue(self, node: Node) -> str:
        """Python 3.6 can have a lone field in place of its f-string."""
        return quoted_format(_format_parts(node))

    def Tuple(self, node: Node) -> str:
        return f"({self.members(node.elts)})"

    def List(self, node: Node) -> str:
        return f"[{self.listed(node.elts)}]"

    def Set(self, node: Node) -> str:
        return f"{{{self.listed(node.elts)}}}"

    def Dict(self, node: Node) -> str:
        entries = [
            f"{self.text(key)}: {self.text(value)}" if key else f"**{self.text(value, BIT_OR)}"
            for key, value in zip(node.keys, node.values)
        ]
        return f"{{{', '.join(entries)}}}"

    def _loops(self, node: Node) -> str:
        return "".join(
            (" async for " if loop.is_async else " for ")
            + f"{self.loop_target(loop.target)} in {self.text(loop.iter, OR)}"
            + "".join(f" if {self.text(condition, OR)}" for condition in loop.ifs)
            for loop in node.generators
        )

    def ListComp(self, node: Node) -> str:
        return f"[{self.text(node.elt)}{self._loops(node)}]"

    def SetComp(self, node: Node) -> str:
        return f"{{{self.text(node.elt)}{self._loops(node)}}}"

    def GeneratorExp(self, node: Node) -> str:
        return f"({self.text(node.elt)}{self._loops(node)})"

    def DictComp(self, node: Node) -> str:
        return f"{{{self.text(node.key)}: {self.text(node.value)}{self._loops(node)}}}"

    def Attribute(self, node: Node) -> str:
        owner = self.text(node.value, ATOM)
        is_integer = owner.isdigit() or owner in ("True", "False")
        return f"{owner} .{node.attr}" if is_integer else f"{owner}.{node.attr}"

    def Call(self, node: Node) -> str:
        return f"{self.text(node.func, ATOM)}({self.listed(node.args + node.keywords)})"

    def keyword(self, node: Node) -> str:
        return (f"{node.arg}=" if node.arg else "**") + self.text(node.value)

    def Starred(self, node: Node) -> str:
        return f"*{self.text(node.value, BIT_OR)}"

    def Subscript(self, node: Node) -> str:
        index = node.slice.value if kind_of(node.slice) == "Index" else node.slice
        items = index.elts if kind_of(index) == "Tuple" else []
        is_bare = items and all(kind_of(item) != "Starred" for item in items)
        inner = self.members(items) if is_bare else self.text(index)
        return f"{self.text(node.value, ATOM)}[{inner}]"

    def Slice(self, node: Node) -> str:
        bounds = f"{self.after('', node.lower)}:{self.after('', node.upper)}"
        return bounds + self.after(":", node.step)

    def Index(self, node: Node) -> str:
        return self.text(node.value)

    def ExtSlice(self, node: Node) -> str:
        return self.members(node.dims)

    def UnaryOp(self, node: Node) -> str:
        symbol, binding = OPERATORS[kind_of(node.op)]
        return symbol + self.text(node.operand, binding)

    def BinOp(self, node: Node) -> str:
        symbol, binding = OPERATORS[kind_of(node.op)]
        left, right = (binding + 1, binding) if binding == POWER else (binding, binding + 1)
        return f"{self.text(node.left, left)} {symbol} {self.text(node.right, right)}"

    def BoolOp(self, node: Node) -> str:
        """Each operand must bind tighter than the last: `a < b or a < c or a < d or (a < e)`."""
        symbol, binding = OPERATORS[kind_of(node.op)]
        places = enumerate(node.values, binding + 1)
        return f" {symbol} ".join([self.text(value, needed) for needed, value in places])

    def Compare(self, node: Node) -> str:
        return self.text(node.left, BIT_OR) + "".join(
            f" {_COMPARISONS[kind_of(operator)]} {self.text(operand, BIT_OR)}"
            for operator, operand in zip(node.ops, node.comparators)
        )

    def IfExp(self, node: Node) -> str:
        condition = self.text(node.test, OR)
        return f"{self.text(node.body, OR)} if {condition} else {self.text(node.orelse)}"

    def Lambda(self, node: Node) -> str:
        return f"lambda {self.text(node.args)}: {self.text(node.body)}"

    def NamedExpr(self, node: Node) -> str:
        return f"{self.text(node.target)} := {self.text(node.value, ATOM)}"

    def Await(self, node: Node) -> str:
        return f"await {self.text(node.value, ATOM)}"

    def Yield(self, node: Node) -> str:
        return f"yield {self.text(node.value, ATOM)}" if node.value else "yield"

    def YieldFrom(self, node: Node) -> str:
        return f"yield from {self.text(node.value, ATOM)}"

    def arg(self, node: Node) -> str:
        return f"{node.arg}{self.after(': ', node.annotation)}"

    def arguments(self, node: Node) -> str:
        unnamed = getattr(node, "posonlyargs", [])
        positional = unnamed + node.args
        defaults = [None] * (len(positional) - len(node.defaults)) + node.defaults
        pairs = zip(positional + node.kwonlyargs, defaults + node.kw_defaults)
        words = [self.text(name) + self.after("=", default) for name, default in pairs]
        if node.vararg or node.kwonlyargs:
            words.insert(len(positional), "*" + self.after("", node.vararg))
        if unnamed:
            words.insert(len(unnamed), "/")
        if node.kwarg:
            words.append(self.after("**", node.kwarg))
        return ", ".join(words)


class _FieldExpressions(Expressions):
    """Between the braces of an f-string, a few things are spelled differently."""

    def string(self, value: str) -> str:
        return quoted_verbatim(value)

    def JoinedStr(self, node: Node) -> str:
        return "f" + quoted_verbatim("".join(text for text, _ in _format_parts(node)))

    def loop_target(self, node: Node) -> str:
        is_bare = kind_of(node) == "Tuple" and node.elts
        return self.members(node.elts) if is_bare else self.text(node)

    def Lambda(self, node: Node) -> str:
        return re.sub("^lambda :", "lambda:", super().Lambda(node))


def _field(node: Node) -> str:
    value = _FieldExpressions().text(node.value, OR)
    text = "{ " + value if value.startswith("{") else "{" + value
    if node.conversion != -1:
        text += "!" + chr(node.conversion)
    if node.format_spec:
        text += ":" + "".join(
            part if is_field else re.sub(r"[\\'\"]", r"\\\g<0>", part).replace("\n", r"\n")
            for part, is_field in _format_parts(node.format_spec)
        )
    return text + "}"


def _format_parts(node: Node) -> List[Tuple[str, bool]]:
    return [
        (_field(part), True)
        if kind_of(part) == "FormattedValue"
        else (re.sub("[{}]", r"\g<0>\g<0>", str(constant_in(part))), False)
        for part in (node.values if kind_of(node) == "JoinedStr" else [node])
    ]
