"""Shows recipes the files that match their patterns."""

import os
import re
from typing import Any, Dict, Iterable, List, NamedTuple, Optional

from ..channel import ask
from ..errors import InvalidSpecDetected
from ..model.spec import Spec
from ..recipe.package_base import load_recipe
from ..tools.finding import find


def _prefix_of(folder: str, markers: Iterable[str]) -> str:
    """What precedes the last bin or lib in a path."""
    parts = folder.split(os.sep)
    places = [index for index, part in enumerate(parts) if part.lower() in markers]
    return (os.sep.join(parts[: places[-1]]) or os.sep) if places else folder


def _recognise(recipe: Any, paths: Iterable[str]) -> List[Spec]:
    by_folder: Dict[str, List[str]] = {}
    for path in paths:
        by_folder.setdefault(os.path.dirname(path), []).append(path)
    markers = ("bin",) if hasattr(recipe, "executables") else ("lib", "lib64")
    specs: List[Spec] = []
    for folder, files in by_folder.items():
        found = recipe.determine_spec_details(folder, sorted(files)) or []
        for spec in [found] if isinstance(found, Spec) else found:
            if spec.external_path in (None, folder):
                spec.external_path = _prefix_of(folder, markers)
            if spec not in specs and _is_valid(recipe, spec):
                specs.append(spec)
    return specs


def _is_valid(recipe: Any, spec: Spec) -> bool:
    try:
        if hasattr(recipe, "validate_detected_spec"):
            recipe.validate_detected_spec(spec, spec.extra_attributes)
    except (AssertionError, InvalidSpecDetected):
        return False
    return True


def detect(name: str, path: str, files: List[str]) -> List[Dict[str, object]]:
    return [
        {"spec": str(spec), "prefix": spec.external_path, "extraAttributes": spec.extra_attributes}
        for spec in _recognise(load_recipe(name, path), files)
    ]


def _search(name: str, path: str, folders: Optional[Iterable[str]]) -> List[Spec]:
    recipe: Any = load_recipe(name, path)
    if not hasattr(recipe, "executables"):
        return []
    matches = re.compile("|".join(f"(?:{each})" for each in recipe.executables)).search
    files = find(folders or os.environ["PATH"].split(os.pathsep), "*", recursive=False)
    return _recognise(recipe, [file for file in files if matches(os.path.basename(file))])


class Detected(NamedTuple):
    spec: Spec


def by_path(names: Iterable[str], path_hints: Optional[List[str]] = None) -> Dict[str, Any]:
    paths = {name: ask("recipeNamed", name) for name in names}
    return {n: list(map(Detected, _search(n, paths[n], path_hints))) for n in paths if paths[n]}


def find_compilers(path_hints: Optional[List[str]] = None, **options: object) -> List[Spec]:
    """Each result also has `cc` and `spec`, which the MPI recipes expect of it."""
    recipes = ask("recipesTagged", "compiler")
    specs = [spec for name, path in recipes for spec in _search(name, path, path_hints)]
    for spec in specs:
        compilers = spec.extra_attributes.get("compilers", {})
        vars(spec).update(cc=compilers.get("c"), spec=Spec(f"{spec.name}@{spec.versions}"))
    return specs
