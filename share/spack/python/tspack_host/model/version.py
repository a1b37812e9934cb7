"""Versions and sets of them."""

import functools
import re
from typing import Any, Dict, Iterable, Iterator, List, Optional, Tuple, Union

from ..channel import ask, ask_once

Component = Union[int, str]

#: The empty version is what a slice or a tool's output can leave. It lies below all others.
_facts: Dict[str, Dict[str, Any]] = {"": {"components": []}}


def learn_versions(texts: Iterable[str]) -> None:
    """Asks about many versions in one message."""
    unknown = [text for text in texts if text not in _facts]
    if unknown:
        _facts.update(zip(unknown, ask("describeVersions", unknown)))


@functools.total_ordering
class Version:
    def __init__(self, string: object) -> None:
        self.string = str(string).strip()

    def _fact(self, name: str) -> Any:
        learn_versions([self.string])
        return _facts[self.string].get(name)

    @property
    def version(self) -> Tuple[Component, ...]:
        return tuple(self._fact("components"))

    @property
    def ref(self) -> Optional[str]:
        """The branch, tag or commit of a git version."""
        ref: Optional[str] = self._fact("gitRef")
        return ref

    @property
    def ref_version(self) -> "Version":
        """The declared version that a git version stands for."""
        return Version(self.string.rpartition("=")[2])

    def isdevelop(self) -> bool:
        return bool(self._fact("isDevelop"))

    def is_prerelease(self) -> bool:
        return bool(self._fact("isPrerelease"))

    def up_to(self, count: int) -> "Version":
        return self._slice(slice(count))

    up_to_1 = property(lambda self: self.up_to(1))
    up_to_2 = property(lambda self: self.up_to(2))
    up_to_3 = property(lambda self: self.up_to(3))

    def _separated_by(self, separator: str) -> "Version":
        return Version(re.sub("[._-]", separator, self.string))

    dotted = property(lambda self: self._separated_by("."))
    dashed = property(lambda self: self._separated_by("-"))
    underscored = property(lambda self: self._separated_by("_"))
    joined = property(lambda self: self._separated_by(""))

    @property
    def dotted_numeric_string(self) -> str:
        return ".".join(str(part if isinstance(part, int) else 0) for part in self)

    def _slice(self, part: slice) -> "Version":
        separators = re.findall(r"(?:\d+|[a-zA-Z]+)([._-]*)", self.ref_version.string)
        pieces = [f"{value}{separator}" for value, separator in zip(self.version, separators)]
        return Version("".join(pieces[part]).rstrip("._-"))

    def __getitem__(self, index: Union[int, slice]) -> Union[Component, "Version"]:
        return self._slice(index) if isinstance(index, slice) else self.version[index]

    def __iter__(self) -> Iterator[Component]:
        return iter(self.version)

    def __len__(self) -> int:
        return len(self.version)

    def __bool__(self) -> bool:
        return True

    def satisfies(self, other: object) -> bool:
        return self in (ver(other) if isinstance(other, str) else _as_set(other))

    intersects = satisfies

    def __contains__(self, other: object) -> bool:
        return self == other

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Version):
            return NotImplemented
        if self.string == other.string:
            return True
        return self.version == other.version and self._compare(other) == 0

    def __lt__(self, other: object) -> bool:
        # Recipes write `version >= ver("4.9")`. A range sorts just after its lowest version.
        if isinstance(other, VersionSet):
            lowest = None if str(other).startswith(":") else other.lowest()
            return lowest is not None and not lowest < self
        if not isinstance(other, Version):
            return NotImplemented
        return self._compare(other) < 0

    def _compare(self, other: "Version") -> int:
        if not (self.string and other.string):
            return len(self.string) - len(other.string)
        return int(ask_once("compareVersions", self.string, other.string))

    def __hash__(self) -> int:
        return hash(self.version)

    def __str__(self) -> str:
        return self.string

    def __format__(self, specification: str) -> str:
        return format(self.string, specification)

    def __repr__(self) -> str:
        return f'Version("{self.string}")'


class VersionSet:
    """What follows the `@` of a spec."""

    def __init__(self, text: str) -> None:
        self._text = text

    def satisfies(self, other: object) -> bool:
        return bool(ask_once("specSatisfies", f"@{self}", f"@{_as_set(other)}"))

    def intersects(self, other: object) -> bool:
        return bool(ask_once("specIntersects", f"@{self}", f"@{_as_set(other)}"))

    def __contains__(self, other: object) -> bool:
        return _as_set(other).satisfies(self)

    def _endpoints(self) -> List[Version]:
        return [Version(text) for text in ask_once("versionEndpoints", self._text)]

    def lowest(self) -> Optional[Version]:
        return min(self._endpoints(), default=None)

    def highest(self) -> Optional[Version]:
        return max(self._endpoints(), default=None)

    def __iter__(self) -> Iterator[Union[Version, "VersionSet"]]:
        return (ver(part) for part in self._text.split(","))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, VersionSet) and self.satisfies(other) and other.satisfies(self)

    def __hash__(self) -> int:
        return 0  # Equal sets can be spelt in many ways.

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        parts = (repr(each) if isinstance(each, Version) else str(each) for each in self)
        return f"[{', '.join(parts)}]"


def _as_set(value: object) -> VersionSet:
    if isinstance(value, (list, tuple)):
        return VersionSet(",".join(str(_as_set(each)) for each in value))
    return VersionSet(f"={value}" if isinstance(value, Version) else str(value))


def ver(value: object) -> Union[Version, VersionSet]:
    """Reads `=1.2` as a version, and `1.2`, `1.2:1.4` or `1,3` as a set of them."""
    text = str(_as_set(value)).replace(" ", "")
    return Version(text[1:]) if text.startswith("=") and "," not in text else VersionSet(text)
