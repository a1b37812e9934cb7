"""A spec that is a constraint. Nodes of a solved graph are in concrete_spec.py."""

import copy
from typing import Any, Dict, List, Optional

from ..channel import ask, ask_once
from ..errors import SpecError
from ..tools.documents import load_json, load_yaml
from .target import Architecture, Target
from .variant_values import VariantMap
from .version import Version, VersionSet

FLAG_NAMES = ("cflags", "cxxflags", "fflags", "ldflags", "ldlibs", "cppflags")


class Spec:
    concrete = False

    def __init__(
        self,
        spec_like: object = "",
        *,
        external_path: Optional[str] = None,
        external_modules: Optional[List[str]] = None,
    ) -> None:
        self._become(str(spec_like))
        self.external_path = external_path
        self.external_modules = external_modules
        self.extra_attributes: Dict[str, Any] = {}

    def _become(self, text: str) -> None:
        facts = ask_once("describeSpec", text)
        self._text: str = facts["text"]
        self._take(facts)

    def _take(self, facts: Dict[str, Any]) -> None:
        self.name: str = facts.get("name", "")
        self.namespace: Optional[str] = facts.get("namespace")
        self.versions = VersionSet(facts["versions"])
        self._version: Optional[str] = facts.get("version")
        self.variants = VariantMap(facts["variants"])
        self.compiler_flags = {name: list(facts["flags"].get(name, ())) for name in FLAG_NAMES}
        self.architecture = Architecture(*map(facts.get, ("platform", "os", "target")))

    @staticmethod
    def from_detection(
        spec_str: str,
        *,
        external_path: str,
        external_modules: Optional[List[str]] = None,
        extra_attributes: Optional[Dict[str, Any]] = None,
    ) -> "Spec":
        spec = Spec(spec_str, external_path=external_path, external_modules=external_modules)
        spec.extra_attributes = dict(extra_attributes or {})
        return spec

    @staticmethod
    def from_dict(data: object) -> "Spec":
        """The root of a solved graph."""
        from .concrete_spec import Graph

        return Graph.current.add(ask("readGraph", data))[0]

    from_json = staticmethod(lambda stream: Spec.from_dict(load_json(stream)))
    from_yaml = staticmethod(lambda stream: Spec.from_dict(load_yaml(stream)))

    @property
    def version(self) -> Version:
        if self._version is None:
            raise SpecError(f"{self} does not have one single version")
        return Version(self._version)

    @property
    def fullname(self) -> str:
        return f"{self.namespace}.{self.name}" if self.namespace else self.name

    @property
    def platform(self) -> Optional[str]:
        return self.architecture.platform

    @property
    def os(self) -> Optional[str]:
        return self.architecture.os

    @property
    def target(self) -> Optional[Target]:
        return self.architecture.target

    @property
    def external(self) -> bool:
        return bool(self.external_path or self.external_modules)

    def as_constraint(self) -> str:
        """Text that exactly the specs like this one satisfy."""
        return self._text

    def satisfies(self, other: object, deps: bool = True) -> bool:
        return bool(ask_once("specSatisfies", self._text, constraint_text(other)))

    def intersects(self, other: object, deps: bool = True) -> bool:
        return bool(ask_once("specIntersects", self._text, constraint_text(other)))

    def __contains__(self, other: object) -> bool:
        return self.satisfies(other)

    def constrain(self, other: object, deps: bool = True) -> bool:
        """Returns whether that changed anything."""
        before = self._text
        self._become(ask_once("constrainSpec", before, constraint_text(other)))
        return self._text != before

    def copy(self, deps: object = True) -> "Spec":
        return copy.copy(self)

    def format(self, format_string: Optional[str] = None, color: object = False) -> str:
        return str(ask_once("formatSpec", self._text, format_string))

    def cformat(self, format_string: Optional[str] = None) -> str:
        return self.format(format_string)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spec) and self.as_constraint() == other.as_constraint()

    def __lt__(self, other: "Spec") -> bool:
        return self.as_constraint() < other.as_constraint()

    def __hash__(self) -> int:
        return hash(self.as_constraint())

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return str(self)


def constraint_text(spec: object) -> str:
    return spec.as_constraint() if isinstance(spec, Spec) else str(spec)
