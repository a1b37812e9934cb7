"""Joins a recipe, a node and a builder.

Most recipes have no builder class. They define `cmake_args` or `install` on the package, and use
`self.build_directory` there as if it were the builder. For those, two classes are made: the package
gains a last ancestor that leads to the standard builder, and the builder a subclass that leads to
the package. So each side sees the other's definitions, and `super()` reaches the standard ones.
"""

import functools
import os
import sys
from typing import Any, Callable, Dict, List, Optional, Tuple, Type

from ..errors import InstallError, NoCompilerError
from ..model.concrete_spec import ConcreteSpec
from ..tools import tty
from .builder import Builder, default_builders
from .callbacks import callbacks_of
from .declarations import Callback
from .package_base import PackageBase

_HOOKS = ("setup_build_environment", "setup_dependent_build_environment")


class _Forward:
    """An attribute that is looked up elsewhere, unless one is assigned to the instance."""

    def __init__(self, look_up: Callable[[Any, str], object], name: str) -> None:
        self._look_up, self._name = look_up, name

    def __get__(self, instance: object, owner: Optional[type] = None) -> object:
        return self if instance is None else self._look_up(instance, self._name)


def _standard_definition(package: PackageBase, name: str) -> object:
    builder = package.builder
    standard: Any = super(type(builder), builder)
    value = getattr(standard, name)
    return functools.partial(value, package) if name in standard.phases else value


def _package_attribute(builder: Builder, name: str) -> object:
    try:
        return getattr(builder.pkg, name)
    except NoCompilerError as error:
        # Spack takes such a property for absent, and recipes such as fastq-scan build that way.
        if not hasattr(type(builder).__base__, name):
            raise
        tty.warn(f"{error}, so its {name} is not used")
        return _standard_definition(builder.pkg, name)


def _package_phase(builder: Builder, name: str) -> object:
    return lambda package, spec, prefix: getattr(package, name)(spec, prefix)


@functools.lru_cache(maxsize=None)
def _joined_classes(recipe: type, standard: Type[Builder]) -> Tuple[type, type]:
    offered = [name for name in dir(standard) if not name.startswith("__")]
    defaults = type("BuilderDefaults", (), {n: _Forward(_standard_definition, n) for n in offered})
    identity = {"__module__": recipe.__module__, "__doc__": recipe.__doc__}
    package_class = type(recipe.__name__, (recipe, defaults), identity)

    shared = [*_HOOKS, "phases"]
    for kind in ("methods", "long_methods", "attributes"):
        shared += [*getattr(standard, f"package_{kind}"), *getattr(standard, f"legacy_{kind}")]
    members: Dict[str, object] = {name: _Forward(_package_attribute, name) for name in shared}
    members["joined"] = True
    own_phases = getattr(recipe, "phases", ())
    for phase in (*standard.phases, *(own_phases if isinstance(own_phases, (list, tuple)) else ())):
        members[phase] = _Forward(_package_phase, phase)
    return package_class, type(standard.__name__, (standard,), members)


def _standard_builder(recipe: type, chosen: object) -> Type[Builder]:
    # Externals, and what was installed long ago, may name no build system or one since dropped.
    names = [getattr(recipe, f"{age}_buildsystem", None) for age in ("default", "legacy")]
    for name in [chosen, *names]:
        if name in default_builders:
            return default_builders[str(name)]
    raise InstallError(f"{recipe.__name__} does not say which build system it uses")


def _is_from_recipe(cls: type) -> bool:
    return str(vars(sys.modules[cls.__module__]).get("__file__")).endswith(f"{os.sep}package.py")


def _own_builder(recipe: type, name: str) -> Optional[type]:
    """A class of the standard builder's name, written in this recipe or one that it extends."""
    for ancestor in recipe.__mro__:
        found = getattr(sys.modules[ancestor.__module__], name, None)
        if isinstance(found, type) and _is_from_recipe(found):
            return found
    return None


def bind(recipe: type, spec: ConcreteSpec) -> PackageBase:
    chosen = spec.variants.get("build_system")
    standard = _standard_builder(recipe, chosen and chosen.value)
    package_class: type = recipe
    builder_class = _own_builder(recipe, standard.__name__)
    if builder_class is None:
        base: Any = getattr(recipe, standard.__name__, standard)
        package_class, builder_class = _joined_classes(recipe, base)
    package: PackageBase = package_class(spec)
    package.builder = builder_class(package)
    return package


def phase_names(recipe: type, build_system: object) -> List[str]:
    standard = _standard_builder(recipe, build_system)
    builder = _own_builder(recipe, standard.__name__)
    phases = getattr(builder or recipe, "phases", None)
    return list(phases if isinstance(phases, (list, tuple)) else standard.phases)


def phase_callbacks(package: PackageBase) -> List[Tuple[Callback, object]]:
    """Each callback, with the object that it is called on."""
    builder = package.builder
    owners = [package, builder] if getattr(builder, "joined", False) else [builder]
    return [(callback, owner) for owner in owners for callback in callbacks_of(type(owner))]
