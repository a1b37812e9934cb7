"""Makes repositories importable: `spack_repo.NAMESPACE...` (API 2) and `spack.pkg...` (API 1)."""

import importlib
import keyword
import os
import re
import sys
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from types import ModuleType
from typing import TYPE_CHECKING, Any, Callable, Dict, List, NamedTuple, Optional, Sequence, Tuple

from .bytecode import CachingLoader
from .errors import SpackError

if TYPE_CHECKING:
    from importlib.abc import Loader
else:
    Loader = object  # Importing it takes a sixth of the host's start.

_BUILD_SYSTEMS = "spack_repo.builtin.build_systems"


class Repository(NamedTuple):
    namespace: str
    root: str
    api: int
    packages: str

    def module_of(self, folder: str) -> str:
        if self.api < 2:
            return f"spack.pkg.{self.namespace}.{_old_module_name(folder)}"
        inner = os.path.relpath(os.path.join(self.packages, folder), self.root)
        return f"spack_repo.{self.namespace}.{inner.replace(os.sep, '.')}.package"


def _old_module_name(package: str) -> str:
    return ("num" if package[0].isdigit() else "") + package.replace("-", "_")


class SyntheticLoader(Loader):
    """Loads a module that has no file, by copying the names that `contents` returns."""

    def __init__(self, contents: Callable[[], Dict[str, Any]] = dict) -> None:
        self._contents = contents

    def create_module(self, spec: ModuleSpec) -> Optional[ModuleType]:
        return None

    def exec_module(self, module: ModuleType) -> None:
        names = self._contents()
        vars(module).update({name: names[name] for name in names if not name.startswith("__")})


def alias(name: str, original: str) -> ModuleSpec:
    def contents() -> Dict[str, Any]:
        # Imported in the name of the alias, so that the index knows what depends on the original.
        return vars(__import__(original, {"__name__": name}, fromlist=["*"]))

    return ModuleSpec(name, SyntheticLoader(contents))


class _OldRecipeLoader(CachingLoader):
    """Recipes of API 1 use the API, the build systems and `spack` itself without importing them."""

    def exec_module(self, module: ModuleType) -> None:
        exec("import spack; from spack.package import *", vars(module))
        if any(repository.namespace == "builtin" for repository in repositories.all):
            try:
                exec(f"from {_BUILD_SYSTEMS}._package_api_v1 import *", vars(module))
            except ModuleNotFoundError:
                pass  # A site's own `builtin` need not carry build systems.
        super().exec_module(module)


def _source_spec(name: str, path: str) -> Optional[ModuleSpec]:
    if os.path.isfile(path + ".py"):
        file = path + ".py"
        return spec_from_file_location(name, file, loader=CachingLoader(name, file))
    if not os.path.isdir(path):
        return None
    file = os.path.join(path, "__init__.py")
    if os.path.isfile(file):
        return spec_from_file_location(name, file, loader=CachingLoader(name, file))
    return ModuleSpec(name, SyntheticLoader(), is_package=True)


class Repositories:
    def __init__(self) -> None:
        self.all: List[Repository] = []
        self._shared_folders: List[str] = []
        self._roots: Tuple[str, ...] = ()

    def use(self, descriptions: Sequence[Dict[str, Any]]) -> None:
        self.all = [
            Repository(each["namespace"], each["root"], each["api"][0], each["packagesDirectory"])
            for each in descriptions
        ]
        above = [each["importRoot"] for each in descriptions if each.get("importRoot")]
        self._shared_folders = [os.path.join(folder, "spack_repo") for folder in above]
        roots = [repository.root for repository in self.all] + self._shared_folders
        self._roots = tuple(root + os.sep for root in roots)
        sys.meta_path.insert(0, self)

    def contain(self, path: str) -> bool:
        return path.startswith(self._roots)

    def holder_of(self, recipe_path: str) -> Optional[Repository]:
        packages = os.path.dirname(os.path.dirname(recipe_path))
        return next((each for each in self.all if each.packages == packages), None)

    def find_spec(
        self, fullname: str, path: Optional[Sequence[str]], target: Optional[ModuleType] = None
    ) -> Optional[ModuleSpec]:
        if not fullname.startswith(("spack_repo", "spack.pkg")):
            return None
        for repository in self.all:
            found = self._find_in(repository, fullname)
            if found is not None:
                return found
        # What lies beside a repository can be imported without being configured.
        top, *parts = fullname.split(".")
        folders = self._shared_folders if top == "spack_repo" else []
        specs = (_source_spec(fullname, os.path.join(folder, *parts)) for folder in folders)
        return next(filter(None, specs), None)

    def _find_in(self, repository: Repository, name: str) -> Optional[ModuleSpec]:
        new, old = f"spack_repo.{repository.namespace}", f"spack.pkg.{repository.namespace}"
        if repository.api >= 2 and (name + ".").startswith(new + "."):
            return _source_spec(name, os.path.join(repository.root, *name[len(new) :].split(".")))
        if (old + ".").startswith(name + ".") or new.startswith(name + "."):
            return ModuleSpec(name, SyntheticLoader(), is_package=True)
        parent, _, leaf = name.rpartition(".")
        if parent != old:
            return None
        for folder in _folders_for(leaf):
            file = os.path.join(repository.packages, folder, "package.py")
            if not os.path.isfile(file):
                continue
            if repository.api >= 2:
                return alias(name, repository.module_of(folder))
            return spec_from_file_location(name, file, loader=_OldRecipeLoader(name, file))
        return None


def _folders_for(module: str) -> List[str]:
    """The folders that the last part of a `spack.pkg` name can stand for."""
    bare = re.sub(r"^num(?=\d)", "", module)
    escaped = "_" + bare if bare[0].isdigit() or keyword.iskeyword(bare) else bare
    folders = [bare[0]]
    for letter in bare[1:]:
        folders = [start + end for start in folders for end in ("-_" if letter == "_" else letter)]
    return folders + [escaped]


repositories = Repositories()


def package_name_of(recipe_path: str, repository: Repository) -> str:
    folder = os.path.basename(os.path.dirname(recipe_path))
    return folder if repository.api < 2 else folder.lstrip("_").replace("_", "-")


def recipe_module_name(path: str) -> str:
    repository = repositories.holder_of(path)
    if repository is None:
        raise SpackError(f"{path} is in none of the repositories")
    return repository.module_of(os.path.basename(os.path.dirname(path)))


def import_recipe_class(name: str, path: str) -> type:
    module = importlib.import_module(recipe_module_name(path))
    expected = "".join(word.capitalize() for word in re.split("[-_]+", name))
    expected = "_" + expected if expected[0].isdigit() else expected
    found = getattr(module, expected, None)
    if not isinstance(found, type):
        raise SpackError(f"the recipe of {name} must define a class named {expected}")
    return found
