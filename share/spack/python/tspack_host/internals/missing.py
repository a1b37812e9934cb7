"""Stands for a name of Spack's that tspack lacks, so that only using it is an error."""

from typing import Any, NoReturn

from ..errors import UnsupportedError


class Missing(type):
    """It is a class, since recipes also name such things as a base or in an `except` clause."""

    def __getattr__(cls, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return missing(f"{cls.__qualname__}.{name}")

    def _refuse(cls, *args: object, **kwargs: object) -> NoReturn:
        raise UnsupportedError(f"tspack does not provide {cls.__qualname__}")

    __call__ = __instancecheck__ = __getitem__ = __iter__ = __contains__ = _refuse
    __str__ = __format__ = __fspath__ = __bool__ = __add__ = __radd__ = _refuse


def missing(name: str) -> Missing:
    return Missing(name, (Exception,), {})
