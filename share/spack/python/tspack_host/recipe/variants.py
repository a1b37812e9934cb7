"""Variant definitions, and the ways to list their values."""

from typing import Any, Callable, Dict, Iterable, Iterator, List, Optional, Tuple

from ..errors import DirectiveError, SpackError
from .declarations import Conditions, conditions_from


class ConditionalValue:
    """Stands in for its value in comparisons and text, as build systems expect."""

    def __init__(self, value: object, when: Conditions) -> None:
        self.value = value
        self.conditions = when
        #: Recipes put it into conditions of their own.
        self.when = " ".join(when) if when else None

    def __eq__(self, other: object) -> bool:
        return self.value == _plain(other)

    def __hash__(self) -> int:
        return hash(self.value)

    def __str__(self) -> str:
        return str(self.value)


class _ConditionalValues(List[ConditionalValue]):
    """Spliced into the list of values that holds it."""


def conditional(*values: object, when: object = None) -> List[ConditionalValue]:
    return _ConditionalValues(ConditionalValue(value, conditions_from(when)) for value in values)


def _plain(value: object) -> object:
    return value.value if isinstance(value, ConditionalValue) else value


def _spliced(values: Iterable[Any]) -> Tuple[object, ...]:
    groups = (each if isinstance(each, _ConditionalValues) else [each] for each in values)
    return tuple(value for group in groups for value in group)


class DisjointSets:
    """Values that can be combined only with others of the same set."""

    def __init__(self, sets: Iterable[Iterable[object]]) -> None:
        self.sets = [_spliced(values) for values in sets]
        self.default: object = None
        self._not_features: Tuple[object, ...] = ()
        if sum(len(set(values)) for values in self.sets) != len(set(self)):
            raise DirectiveError("a value is in more than one of the disjoint sets")
        if any("none" in values and len(values) > 1 for values in self.sets):
            raise DirectiveError("'none' must be a set of its own: use allow_empty_set()")

    def __iter__(self) -> Iterator[object]:
        return (value for values in self.sets for value in values)

    def __len__(self) -> int:
        return sum(map(len, self.sets))

    def __getitem__(self, index: int) -> object:
        return list(self)[index]

    @property
    def feature_values(self) -> Tuple[object, ...]:
        """The values that get a --with or --without option."""
        return tuple(value for value in self if value not in self._not_features)

    def with_default(self, default: object) -> "DisjointSets":
        self.default = default
        return self

    def with_error(self, message: str) -> "DisjointSets":
        """The solver explains a clash between sets in its own words."""
        return self

    def with_non_feature_values(self, *values: object) -> "DisjointSets":
        self._not_features += values
        return self

    def allow_empty_set(self) -> "DisjointSets":
        return self if ("none",) in self.sets else self._with_sets([("none",), *self.sets])

    def prohibit_empty_set(self) -> "DisjointSets":
        return self._with_sets([values for values in self.sets if values != ("none",)])

    def _with_sets(self, sets: Iterable[Iterable[object]]) -> "DisjointSets":
        return (
            DisjointSets(sets)
            .with_default(self.default)
            .with_non_feature_values(*self._not_features)
        )


def disjoint_sets(*sets: Iterable[object]) -> DisjointSets:
    return DisjointSets(sets).allow_empty_set().with_default("none")


def any_combination_of(*values: object) -> DisjointSets:
    return DisjointSets([["none"], values]).with_default("none").with_non_feature_values("none")


def auto_or_any_combination_of(*values: object) -> DisjointSets:
    return DisjointSets([["auto"], values]).with_default("auto").with_non_feature_values("auto")


def _json_value(value: object) -> object:
    return _plain(value) if isinstance(_plain(value), bool) else str(value)


class Variant:
    def __init__(
        self,
        name: str,
        default: object,
        description: str,
        values: Any,
        multi: bool,
        validator: Optional[Callable[[str, str, Tuple[object, ...]], object]],
        sticky: bool,
    ) -> None:
        if isinstance(values, DisjointSets):
            default, multi = values.default if default is None else default, True
        if isinstance(default, (tuple, list)):
            default = ",".join(map(str, default))
        if default is None or default == "":
            raise DirectiveError(f"the variant '{name}' needs a default")
        if values is None and str(default).lower() in ("true", "false"):
            values = (True, False)
        self.name = name
        self.default = default
        self.description = str(description).strip()
        self.multi = multi
        self.sticky = sticky
        self.group_validator = validator
        self._test: Optional[Callable[[str], object]] = values if callable(values) else None
        #: None when any value will do, or a function decides.
        self.values: Any = None
        if isinstance(values, DisjointSets):
            self.values = values
        elif values not in (None, "*") and self._test is None:
            self.values = _spliced(values)

    def accepts(self, value: str) -> bool:
        if self._test is None:
            return self.values is None or value in map(str, self.values)
        try:
            # A type, such as `int`, accepts whatever it can convert.
            return self._test(value) is not False or isinstance(self._test, type)
        except (ValueError, SpackError):
            return False

    def to_json(self) -> Dict[str, Any]:
        data: Dict[str, Any] = {
            "name": self.name,
            "default": _json_value(self.default),
            "multi": self.multi,
            "sticky": self.sticky,
            "values": None if self.values is None else [_json_value(v) for v in self.values],
        }
        if self.description:
            data["description"] = self.description
        if self.group_validator is not None:
            data["hasValidator"] = True
        if isinstance(self.values, DisjointSets):
            data["disjointSets"] = [[str(value) for value in each] for each in self.values.sets]
        limited = [value for value in self.values or () if isinstance(value, ConditionalValue)]
        if limited:
            data["conditionalValues"] = [
                {"value": _json_value(v), "when": v.conditions} for v in limited
            ]
        return data
