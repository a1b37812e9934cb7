"""The two questions that a solve can have for recipe code."""

from typing import Dict, List

from ..model.spec import Spec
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


def runtime_rules(name: str, path: str, compiler: str) -> List[Dict[str, str]]:
    rules: List[Dict[str, str]] = []
    recipe = load_recipe(name, path)
    if hasattr(recipe, "runtime_constraints"):
        getattr(recipe, "runtime_constraints")(spec=Spec(compiler), pkg=RuleRecorder(rules))
    return rules


def accepts_value(name: str, path: str, variant: str, value: str) -> bool:
    definitions = [each for _, each in declared(load_recipe(name, path), "variant")]
    return any(d.accepts(value) for d in definitions if d.name == variant and d.values is None)
