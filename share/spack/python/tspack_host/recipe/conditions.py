"""`when` and `default_args`."""

import contextlib
import functools
from typing import Any, Callable, Iterator, List, Optional, Tuple

from ..errors import NoSuchMethodError
from .declarations import Conditions, conditions_from, running_body

Method = Callable[..., Any]


def holds(conditions: Conditions, spec: Any) -> bool:
    return conditions is not None and all(spec.satisfies(each) for each in conditions)


class ConditionalMethod:
    """The definitions of one method in one class. The first whose condition holds is used."""

    def __init__(self, name: str, fallback: Optional[Method]) -> None:
        self.__name__ = name
        self.definitions: List[Tuple[Conditions, Method]] = []
        self._fallback = fallback
        self._owner: Optional[type] = None

    def __set_name__(self, owner: type, name: str) -> None:
        self._owner = owner

    def __get__(self, instance: object, owner: Optional[type] = None) -> Any:
        if instance is None:
            return self
        bound = functools.partial(self, instance)
        return functools.update_wrapper(bound, self._fallback or self.definitions[0][1])

    def __call__(self, instance: Any, *args: object, **kwargs: object) -> Any:
        for conditions, method in self.definitions:
            if holds(conditions, instance.spec):
                return method(instance, *args, **kwargs)
        if self._fallback is not None:
            return self._fallback(instance, *args, **kwargs)
        inherited = self._owner and getattr(super(self._owner, instance), self.__name__, None)
        if inherited is None:
            raise NoSuchMethodError(f"no definition of {self.__name__} applies to {instance.spec}")
        return inherited(*args, **kwargs)


class when:
    """Adds a condition to the directives in a `with` block, or to one definition of a method."""

    def __init__(self, condition: object) -> None:
        self._condition = condition

    def __enter__(self) -> None:
        running_body()[0].conditions.append(self._condition)

    def __exit__(self, *exception: object) -> None:
        running_body()[0].conditions.pop()

    def __call__(self, method: Method) -> ConditionalMethod:
        earlier = running_body()[1].f_locals.get(method.__name__)
        if not isinstance(earlier, ConditionalMethod):
            earlier = ConditionalMethod(method.__name__, earlier)
        earlier.definitions.append((conditions_from(self._condition), method))
        return earlier


@contextlib.contextmanager
def default_args(**arguments: object) -> Iterator[None]:
    """Gives the directives in a `with` block these arguments, unless they have their own."""
    defaults = running_body()[0].defaults
    defaults.append(arguments)
    try:
        yield
    finally:
        defaults.pop()
