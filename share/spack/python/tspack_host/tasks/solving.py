"""The questions that a solve can have for recipe code."""

from typing import Any, Dict, List

from ..model.concrete_spec import ConcreteSpec, Graph
from ..recipe.declarations import declared
from ..recipe.package_base import load_recipe


class RuleRecorder:
    """The `pkg` of `runtime_constraints`. Calling it selects the package that a rule is for."""

    def __init__(self, rules: List[Dict[str, str]], package: str = "*") -> None:
        self._rules, self._package = rules, package

    def __call__(self, package_name: str) -> "RuleRecorder":
        return RuleRecorder(self._rules, package_name)

    def depends_on(self, spec: str, *, when: str, type: str, description: str = "") -> None:
        self._rules.append({"kind": "dependency", "spec": spec, "when": when, "type": type})

    def requires(self, spec: str, *, when: str) -> None:
        rule = {"kind": "requirement", "package": self._package, "spec": spec, "when": when}
        self._rules.append(rule)

    def propagate(self, spec: str, *, when: str) -> None:
        self._rules.append({"kind": "propagation", "spec": spec, "when": when})


def runtime_rules(
    name: str, path: str, nodes: List[Dict[str, Any]], compiler: str
) -> List[Dict[str, str]]:
    """`compiler` is the hash of one of the nodes."""
    rules: List[Dict[str, str]] = []
    recipe = load_recipe(name, path)
    if hasattr(recipe, "runtime_constraints"):
        spec = Graph(nodes, _no_package).nodes[compiler]
        getattr(recipe, "runtime_constraints")(spec=spec, pkg=RuleRecorder(rules))
    return rules


def _no_package(node: ConcreteSpec) -> None:
    raise RuntimeError(f"runtime_constraints cannot use the package object of {node.name}")


def accepts_value(name: str, path: str, variant: str, value: str) -> bool:
    definitions = [each for _, each in declared(load_recipe(name, path), "variant")]
    return any(d.accepts(value) for d in definitions if d.name == variant and d.values is None)


def validate_values(name: str, path: str, variant: str, values: List[object]) -> str:
    """A validator refuses by raising an error of any class."""
    definitions = [each for _, each in declared(load_recipe(name, path), "variant")]
    validators = [d.group_validator for d in definitions if d.name == variant and d.group_validator]
    try:
        validators[-1](name, variant, tuple(values))
    except Exception as error:
        return str(error) or type(error).__name__
    return ""
