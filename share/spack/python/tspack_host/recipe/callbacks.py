"""Functions that run before and after phases."""

import functools
import os
from typing import Any, Callable, List, Optional, TypeVar

from ..tools.compilers import compiler_spec
from ..tools.filtering import filter_file
from ..tools.finding import find
from .declarations import Callback, bodies_of, conditions_from, running_body

F = TypeVar("F", bound=Callable[..., object])

_WRAPPED_COMPILERS = {"CC": "cc", "CXX": "cxx", "FC": "fc", "F77": "f77"}


def _registrar(moment: str, phase: str, when: object) -> Callable[[F], F]:
    def register(function: F) -> F:
        running_body()[0].callbacks.append(Callback(moment, phase, conditions_from(when), function))
        return function

    return register


def run_before(phase: str, when: object = None) -> Callable[[F], F]:
    return _registrar("before", phase, when)


def run_after(phase: str, when: object = None) -> Callable[[F], F]:
    return _registrar("after", phase, when)


def callbacks_of(cls: type) -> List[Callback]:
    """A class's own come before those that it inherits."""
    found: List[Callback] = []
    for body in reversed(bodies_of(cls)):
        found.extend([callback for callback in body.callbacks if callback not in found])
    return found


def on_package_attributes(**required: object) -> Callable[[F], Callable[..., None]]:
    """Has a method do nothing unless the package's attributes have these values."""

    def guard(method: F) -> Callable[..., None]:
        @functools.wraps(method)
        def guarded(instance: Any, *args: object, **kwargs: object) -> None:
            package = instance.spec.package  # The instance may be a builder.
            if all(getattr(package, name, NotImplemented) == required[name] for name in required):
                method(instance, *args, **kwargs)

        return guarded

    return guard


def filter_compiler_wrappers(
    *files: str,
    after: str = "install",
    relative_root: Optional[str] = None,
    recursive: bool = False,
    backup: bool = False,
    **ignored: object,
) -> None:
    """Has installed files name the real compilers, since the wrappers work only in a build."""

    def unwrap(instance: Any) -> None:
        package = instance.spec.package
        found = find(os.path.join(package.prefix, relative_root or ""), files, recursive)
        paths = [path for path in found if not os.path.islink(path)]
        replacements = {"-Wl,-Wl,,--enable-new-dtags": "", "-Wl,--enable-new-dtags": ""}
        for variable, attribute in _WRAPPED_COMPILERS.items():
            wrapper = os.environ.get(variable)
            real = compiler_spec(package.spec) and getattr(package.compiler, attribute)
            if wrapper and real:
                replacements.setdefault(wrapper, real)
                replacements.setdefault(os.path.realpath(wrapper), real)
        # Longest first, because .../clang is the start of .../clang++.
        for text in sorted(replacements, key=len, reverse=True):
            filter_file(text, replacements[text], *paths, string=True, backup=backup)

    run_after(after)(unwrap)
