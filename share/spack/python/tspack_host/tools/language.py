"""Small additions to Python itself."""

import functools
from typing import Any, Callable, Generic, Hashable, Iterable, Iterator, Optional, TypeVar, Union

T = TypeVar("T")


class classproperty(Generic[T]):
    """A property that is computed from the class, and can be read on it."""

    def __init__(self, callback: Callable[[Any], T]) -> None:
        self._compute = callback

    def __get__(self, instance: object, owner: type) -> T:
        return self._compute(owner)


ClassProperty = Union[T, classproperty[T]]


def memoized(function: Callable[..., T]) -> Callable[..., T]:
    return functools.lru_cache(maxsize=None)(function)


def dedupe(sequence: Iterable[T], key: Optional[Callable[[T], Hashable]] = None) -> Iterator[T]:
    """Yields the first of each set of equal items."""
    seen = set()
    for item in sequence:
        identity = item if key is None else key(item)
        if identity not in seen:
            seen.add(identity)
            yield item
