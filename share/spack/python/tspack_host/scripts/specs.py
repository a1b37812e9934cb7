"""The solved graphs that a script has come across, and what only scripts do with specs."""

import os
from typing import Any, Dict, Iterable, List, Optional, Union

from ..channel import ask
from ..errors import SpecError
from ..model.concrete_spec import ConcreteSpec
from ..model.spec import Spec, constraint_text
from ..tasks.session import Session


_graph = Session([], dict(os.environ), None).graph


def nodes(hashes: Iterable[str]) -> List[ConcreteSpec]:
    hashes = list(hashes)
    unknown = [each for each in hashes if each not in _graph.nodes]
    if unknown:
        _graph.add(ask("describeNodes", unknown))
    return [_graph.nodes[each] for each in hashes]


def hash_of(spec: Spec) -> str:
    if not isinstance(spec, ConcreteSpec):
        raise SpecError(f"{spec} is not concrete")
    return spec.dag_hash()


def concretize_one(spec: Union[str, Spec]) -> ConcreteSpec:
    if isinstance(spec, ConcreteSpec):
        return spec
    return nodes([ask("concretize", constraint_text(spec))])[0]


def parse_specs(args: Union[str, Iterable[str]], concretize: bool = False) -> List[Spec]:
    texts = ask("parseSpecs", [args] if isinstance(args, str) else list(args))
    return [concretize_one(text) if concretize else Spec(text) for text in texts]


def display_specs(specs: Iterable[Spec], args: object = None, **given: Any) -> None:
    """Prints them as `find` does. Its options come as keywords, or as members of `args`."""

    def option(name: str, default: Any = False) -> Any:
        return given.get(name, getattr(args, name, default))

    flags = "{compiler_flags}" if option("show_flags") else ""
    variants = "{variants}" if option("variants") else ""
    name = "{fullname}" if option("namespaces") else "{name}"
    options = {
        "format": option("format", None) or name + "{@version}" + flags + variants,
        "hashLength": 32 if option("very_long") else 7 if option("long") else 0,
        "groups": option("groups", True),
        "dependencies": option("deps"),
        "indent": option("indent", 0) or 0,
    }
    text = ask("listing", [hash_of(spec) for spec in specs], options, bool(option("paths")))
    if text:
        print(text.rstrip("\n"), file=option("output", None))


def _record(spec: Spec) -> Dict[str, Any]:
    return (spec.concrete and ask("record", hash_of(spec))) or {}


def _tree(spec: Spec, *, hashes: bool = False, hashlen: Optional[int] = None, **given: Any) -> str:
    if not spec.concrete:
        return f"{spec}\n"
    options = {key: given[key] for key in ("format", "cover", "indent") if key in given}
    options["hashLength"] = (hashlen or 32) if hashes else 0
    options["showTypes"] = given.get("show_types", False)
    return str(ask("nodeTree", hash_of(spec), options)).rstrip("\n") + "\n"


def extend_specs() -> None:
    """A recipe must not have these: what it builds may not depend on the state of the store."""
    members = {
        "concretized": concretize_one,
        "installed": property(lambda spec: _record(spec).get("installed", False)),
        "installed_upstream": property(lambda spec: "upstream" in _record(spec)),
        "tree": _tree,
    }
    for name, member in members.items():
        setattr(Spec, name, member)
