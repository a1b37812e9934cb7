"""The variants of a spec."""

from typing import Any, Dict, Iterator, Mapping, Tuple

from ..channel import ask_once


class VariantValue:
    def __init__(self, name: str, value: Any) -> None:
        self.name = name
        #: A tuple for a multi-valued variant.
        self.value = tuple(sorted(value)) if isinstance(value, list) else value

    @property
    def values(self) -> Tuple[object, ...]:
        return self.value if isinstance(self.value, tuple) else (self.value,)

    def __contains__(self, value: object) -> bool:
        return value in self.values

    def __iter__(self) -> Iterator[object]:
        return iter(self.values)

    def __str__(self) -> str:
        return str(ask_once("formatVariants", (self.name, self.value)))


class VariantMap(Dict[str, VariantValue]):
    def __init__(self, values: Mapping[str, object]) -> None:
        super().__init__((name, VariantValue(name, values[name])) for name in sorted(values))

    @property
    def dict(self) -> "VariantMap":
        return self

    def __str__(self) -> str:
        return str(ask_once("formatVariants", *((v.name, v.value) for v in self.values())))
