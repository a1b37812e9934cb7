"""The `test_*` methods of an installed package."""

import os
import functools
from typing import Any, Dict, List, Tuple

from ..channel import ask
from ..recipe.package_base import PackageBase, load_recipe
from ..recipe.patches import files_of
from ..tools.copying import copy_tree
from ..tools.testing import TestSuite, install_test_root, test_part


@functools.lru_cache(maxsize=None)
def _named_as_tests(cls: type) -> List[Tuple[str, Any]]:
    return [(name, member) for name, member in vars(cls).items() if name[:5] == "test_"]


def test_methods(cls: type) -> Dict[str, Any]:
    members = dict(pair for ancestor in reversed(cls.__mro__) for pair in _named_as_tests(ancestor))
    return {name: member for name, member in members.items() if callable(member)}


def _tests(package: PackageBase) -> Dict[str, Tuple[type, Any]]:
    """Its own, then those that the recipes of its virtuals have for every provider."""
    classes: List[type] = [type(package)]
    for name in sorted({virtual.name for virtual in package.virtuals_provided}):
        path = ask("recipeNamed", name)
        if path is not None:
            classes.append(load_recipe(name, path))
    tests: Dict[str, Tuple[type, Any]] = {}
    for cls in classes:
        for name, method in sorted(test_methods(cls).items()):
            tests.setdefault(name, (cls, method))
    return tests


def test_names(package: PackageBase) -> List[str]:
    return list(_tests(package))


def _provide_files(package: PackageBase, suite: TestSuite, cls: type) -> None:
    data_folders = [os.path.join(os.path.dirname(file), "test") for file in files_of(cls)]
    for source, target in (
        (install_test_root(package), suite.current_test_cache_dir),
        (next(filter(os.path.isdir, data_folders), ""), suite.current_test_data_dir),
    ):
        if os.path.isdir(source) and not os.path.exists(target):
            copy_tree(source, target)


def run_test(package: PackageBase, name: str, directory: str) -> str:
    cls, method = _tests(package)[name]
    package.test_suite = TestSuite(directory, getattr(cls, "name"))
    _provide_files(package, package.test_suite, cls)
    purpose = (getattr(package, name, method).__doc__ or name).strip().partition("\n")[0]
    with test_part(package, name, purpose, directory):
        method(package)
    return package.tester.conclude()
