"""Remembers what is declared in the body of each class.

A directive finds the class body that is running by looking up the call stack, and files its
declaration in that module's globals under the name of the class. So helpers and plain mixins can
declare things too, and a recipe that fails halfway leaves nothing behind for the next one.
"""

import sys
from types import FrameType
from typing import Any, Callable, Dict, List, NamedTuple, Optional, Tuple

_BODIES = "__class_bodies__"
_MODULE_LEVEL = "<module>"
_IS_FUNCTION = 0x1  # The code flag CO_OPTIMIZED.

#: Specs that must all hold. None never holds.
Conditions = Optional[List[str]]


class Declaration(NamedTuple):
    #: What the index gets, as JSON: always "kind", "when" and "line".
    data: Dict[str, Any]
    #: What only the host needs.
    detail: Any


class Callback(NamedTuple):
    moment: str
    phase: str
    when: Conditions
    function: Callable[[Any], object]


class ClassBody:
    def __init__(self, file: str) -> None:
        self.file = file
        self.declarations: List[Declaration] = []
        self.callbacks: List[Callback] = []
        #: The arguments of the enclosing `with when` and `with default_args` blocks.
        self.conditions: List[object] = []
        self.defaults: List[Dict[str, Any]] = []


def running_body() -> Tuple[ClassBody, FrameType]:
    frame = sys._getframe(1)
    while frame.f_code.co_flags & _IS_FUNCTION and frame.f_back is not None:
        frame = frame.f_back
    bodies: Dict[str, ClassBody] = frame.f_globals.setdefault(_BODIES, {})
    code = frame.f_code
    if code.co_name not in bodies:
        bodies[code.co_name] = ClassBody(code.co_filename)
    return bodies[code.co_name], frame


def bodies_of(cls: type) -> List[ClassBody]:
    """Those of a class and its ancestors, the most distant first."""
    found: List[ClassBody] = []
    for ancestor in reversed(cls.__mro__):
        bodies = getattr(sys.modules.get(ancestor.__module__), _BODIES, {})
        for name in (_MODULE_LEVEL, ancestor.__name__):
            if name in bodies and bodies[name] not in found:
                found.append(bodies[name])
    return found


def declared(cls: type, *kinds: str) -> List[Declaration]:
    return [
        declaration
        for body in bodies_of(cls)
        for declaration in body.declarations
        if declaration.data["kind"] in kinds
    ]


def conditions_from(*values: object) -> Conditions:
    """Reads `when` arguments: specs, their text, or the outcome of a test made in Python."""
    if any(value is False for value in values):
        return None
    return [str(value) for value in values if value is not None and value is not True]
