"""A package's directives, as recipes and build systems read them back."""

import functools
from typing import Any, Dict, List, Optional

from ..model.concrete_spec import ConcreteSpec
from ..model.spec import Spec
from ..model.version import Version, learn_versions
from ..tools.language import classproperty
from .conditions import holds
from .declarations import declared
from .directives import Resource
from .variants import Variant


@functools.lru_cache(maxsize=None)
def _versions(cls: type) -> Dict[Version, Dict[str, Any]]:
    declarations = declared(cls, "version")
    learn_versions(data["version"] for data, _ in declarations)
    return {Version(data["version"]): arguments for data, arguments in declarations}


def _by_condition(cls: type, *kinds: str) -> Dict[Spec, List[Any]]:
    groups: Dict[Spec, List[Any]] = {}
    for data, detail in declared(cls, *kinds):
        condition = Spec()
        for text in data["when"]:
            condition.constrain(text)
        groups.setdefault(condition, []).append(Spec(data["spec"]) if "spec" in data else detail)
    return groups


def _by_condition_and_name(cls: type, *kinds: str) -> Dict[Spec, Dict[str, Any]]:
    groups = _by_condition(cls, *kinds).items()
    return {condition: {each.name: each for each in group} for condition, group in groups}


class DeclaredFacts:
    spec: ConcreteSpec

    versions = classproperty(_versions)
    variants = classproperty(lambda cls: _by_condition_and_name(cls, "variant"))
    dependencies = classproperty(lambda cls: _by_condition_and_name(cls, "depends_on", "extends"))
    resources = classproperty(lambda cls: _by_condition(cls, "resource"))
    patches = classproperty(lambda cls: _by_condition(cls, "patch"))

    def __init_subclass__(cls) -> None:
        # Class bodies use these names for their own lists, such as `for v in versions:`.
        for name in ("versions", "variants", "dependencies", "resources", "patches"):
            if name in vars(cls):
                delattr(cls, name)

    @classmethod
    def variant_names(cls) -> List[str]:
        return sorted({data["name"] for data, _ in declared(cls, "variant")})

    @classmethod
    def has_variant(cls, name: str) -> bool:
        return name in cls.variant_names()

    def get_variant(self, name: str) -> Variant:
        """The definition that applies to this package's spec."""
        for data, definition in reversed(declared(type(self), "variant")):
            if data["name"] == name and holds(data["when"], self.spec):
                found: Variant = definition
                return found
        raise ValueError(f"{self.spec.name} has no variant '{name}' here")

    @classmethod
    def dependency_names(cls) -> List[str]:
        return sorted({Spec(d["spec"]).name for d, _ in declared(cls, "depends_on", "extends")})

    def _applying(self, kind: str) -> List[Any]:
        return [each for each in declared(type(self), kind) if holds(each.data["when"], self.spec)]

    def _get_needed_resources(self) -> List[Resource]:
        """Outer folders first, since one resource may go inside another."""
        groups = self.resources.items()
        needed = [each for when, group in groups if self.spec.satisfies(when) for each in group]
        return sorted(needed, key=lambda resource: len(resource.destination))

    def _extendees(self) -> List[str]:
        return [data["spec"] for data, _ in self._applying("extends")]

    @property
    def is_extension(self) -> bool:
        return bool(self._extendees())

    @property
    def extendee_spec(self) -> Optional[ConcreteSpec]:
        wanted = self._extendees()
        candidates = self.spec.dependencies(deptype=("link", "run"))
        return next((each for each in candidates if any(map(each.satisfies, wanted))), None)

    def extends(self, spec: Spec) -> bool:
        return any(
            Spec(text).name == spec.name and spec.satisfies(text) for text in self._extendees()
        )

    @property
    def virtuals_provided(self) -> List[Spec]:
        return [Spec(text) for data, _ in self._applying("provides") for text in data["specs"]]

    def provides(self, vpkg_name: str) -> bool:
        return any(virtual.name == vpkg_name for virtual in self.virtuals_provided)
