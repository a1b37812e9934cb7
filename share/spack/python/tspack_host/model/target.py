"""Processors and platforms."""

from typing import Any, Dict, Iterator, List, Optional, Set

from ..channel import ask_once


class Target:
    """A microarchitecture. It is greater than those whose code it can run."""

    def __init__(self, name: str) -> None:
        self.name = name

    def _fact(self, name: str) -> Any:
        return ask_once("describeTarget", self.name)[name]

    @property
    def vendor(self) -> str:
        return str(self._fact("vendor"))

    @property
    def family(self) -> "Target":
        return Target(self._fact("family"))

    @property
    def ancestors(self) -> List["Target"]:
        return [Target(name) for name in self._fact("ancestors")]

    @property
    def generic(self) -> "Target":
        return next(each for each in [self, *self.ancestors] if each.vendor == "generic")

    @property
    def features(self) -> Set[str]:
        return set(self._fact("features"))

    @property
    def parents(self) -> List["Target"]:
        return [Target(name) for name in self._fact("parents")]

    @property
    def generation(self) -> int:
        return int(self._fact("generation"))

    @property
    def compilers(self) -> Dict[str, List[Dict[str, str]]]:
        """For each compiler, entries with `versions`, `flags` and, where it differs, `name`."""
        return dict(ask_once("compilerRules", self.name))

    def optimization_flags(self, compiler: str, version: object) -> str:
        return str(ask_once("optimizationFlags", self.name, compiler, str(version)))

    def __contains__(self, feature: str) -> bool:
        return bool(ask_once("targetHasFeature", self.name, feature))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, (str, Target)) and self.name == str(other)

    def __gt__(self, other: object) -> bool:
        return str(other) in self._fact("ancestors")

    def __ge__(self, other: object) -> bool:
        return self == other or self > other

    def __lt__(self, other: object) -> bool:
        return Target(str(other)) > self

    def __le__(self, other: object) -> bool:
        return Target(str(other)) >= self

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name

    __repr__ = __str__


class Architecture:
    def __init__(self, platform: Optional[str], os: Optional[str], target: Optional[str]) -> None:
        self.platform = platform
        self.os = os
        self.target = Target(target) if target else None

    def __iter__(self) -> Iterator[object]:
        return iter((self.platform, self.os, self.target))

    def __contains__(self, text: str) -> bool:
        return text in str(self) or (self.target is not None and text in self.target)

    def __str__(self) -> str:
        return "-".join(map(str, self))


class Platform:
    def __init__(self, name: str, default_os: str, default_target: str) -> None:
        self.name = name
        self.default_os = default_os
        self.default = default_target

    @property
    def targets(self) -> Dict[str, Target]:
        return {name: Target(name) for name in ask_once("targetNames")}

    def target(self, name: object) -> Optional[Target]:
        return self.targets.get(self.default if name == "default_target" else str(name))

    def default_target(self) -> Target:
        return Target(self.default)

    def default_operating_system(self) -> str:
        return self.default_os

    def operating_system(self, name: str) -> str:
        return self.default_os if name in ("default_os", "frontend", "backend") else name

    def __str__(self) -> str:
        return self.name


def host_platform() -> Platform:
    host = ask_once("host")
    return Platform(host["platform"], host["os"], host["target"])
