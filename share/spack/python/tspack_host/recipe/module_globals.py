"""The names, such as `make` and `spack_cc`, that appear in a recipe's module for its build."""

import os
import sys
from typing import Any, Dict, Set

from ..channel import ask_once
from ..importer import repositories
from ..model.concrete_spec import ConcreteSpec
from ..setting import setting
from ..tools.compilers import static_to_shared_library
from ..tools.executable import Executable
from ..tools.jobs import MakeExecutable, determine_number_of_jobs
from ..tools.system import dso_suffix
from .builder import default_builders
from .package_base import PackageBase

_WRAPPERS = {"spack_cc": "CC", "spack_cxx": "CXX", "spack_fc": "FC", "spack_f77": "F77"}


class ModuleChangePropagator:
    """Stands for the modules of a package's class and all its ancestors."""

    def __init__(self, package: PackageBase) -> None:
        modules = [vars(sys.modules[cls.__module__]) for cls in type(package).__mro__]
        ours = [each for each in modules if repositories.contain(each.get("__file__") or "")]
        vars(self)["_namespaces"] = ours or [{}]

    def __getattr__(self, name: str) -> Any:
        try:
            return self._namespaces[0][name]
        except KeyError:
            raise AttributeError(f"the recipe's module has no attribute '{name}'") from None

    def __setattr__(self, name: str, value: object) -> None:
        for namespace in self._namespaces:
            namespace[name] = value

    def propagate_changes_to_mro(self) -> None:
        """Each assignment has already reached them all."""


def standard_globals(package: PackageBase) -> Dict[str, object]:
    """Dependencies add their own, and replace these, in `setup_dependent_package`."""
    jobs = determine_number_of_jobs(parallel=package.parallel)
    return {
        **{name: os.environ[key] for name, key in _WRAPPERS.items() if key in os.environ},
        "prefix": package.prefix,
        "make_jobs": jobs,
        "make": MakeExecutable("make", jobs),
        "gmake": MakeExecutable("gmake", jobs),
        "ninja": MakeExecutable("ninja", jobs, supports_jobserver=False),
        "configure": Executable("./configure"),
        "dso_suffix": dso_suffix,
        "static_to_shared_library": static_to_shared_library,
    }


def _add_cmake_arguments(package: PackageBase, module: ModuleChangePropagator) -> None:
    """Old recipes call `cmake(".", *std_cmake_args)` themselves."""
    if type(package).__module__.startswith("spack.pkg.") and package.spec.dependencies("cmake"):
        builder: Any = default_builders.get("cmake")
        if builder is not None and setting.has_log:
            module.std_cmake_args = builder.std_args(package)


class ModuleGlobals:
    def __init__(self) -> None:
        self._prepared: Set[ConcreteSpec] = set()

    def prepare(self, node: ConcreteSpec, context: str = "run") -> None:
        """Sets the globals of a node, after those of everything that it needs."""
        if node in self._prepared:
            return
        self._prepared.add(node)
        ordered = node.dependencies(deptype="all" if context == "build" else ("link", "run"))
        if len(ordered) > 1:
            # The last has the last word, as when qt and qt-base both offer a `qmake`.
            hashes = ask_once("hookOrder", node.dag_hash(), context)
            places = {each: place for place, each in enumerate(hashes)}
            ordered.sort(key=lambda each: places.get(each.dag_hash(), -1))
        for dependency in ordered:
            self.prepare(dependency)
        module = ModuleChangePropagator(node.package)
        for name, value in standard_globals(node.package).items():
            setattr(module, name, value)
        for dependency in ordered:
            try:
                dependency.package.setup_dependent_package(module, node)
            except Exception:
                # Build tools may have been uninstalled by the time that tests run.
                if os.path.isdir(dependency.prefix):
                    raise
        _add_cmake_arguments(node.package, module)
