"""Reads recipes for the index. src/repo/python/metadata.ts turns the result into metadata."""

import contextlib
import functools
import gc
import hashlib
import io
import os
import re
from typing import Any, Dict, List, Match, Set

from ..bytecode import CachingLoader
from ..canonical.recipe_text import Piece, canonical_pieces
from ..errors import DirectiveError, InstallError
from ..failure import describe_failure, repository_frames
from ..importer import recipe_module_name
from ..model.spec import Spec
from ..recipe.binding import phase_names
from ..recipe.declarations import ClassBody, Declaration, bodies_of, declared
from ..recipe.package_base import PackageBase, load_recipe
from ..recipe.patches import files_of, patch_candidates, patch_checksum, patch_file
from ..recipe.viewable import Viewable
from .inputs import InputTracker
from .standalone_tests import test_methods

Json = Dict[str, Any]

# Comments, blank lines and the declarations that have no bearing on how a given version is built.
_INERT_LINE = (
    rb"(?:[ ]{4}(?:version|maintainers|license)\((?:.*\)(?: *#.*)?|\n(?:[ ]{5}.*\n)*[ ]{4}\))"
    rb"|[ \t]*(?:#.*)?)(?=\n)"
)
# Each choice starts with a plain character, which lets the search skip ahead to the next one.
_INERT_LINES_OR_STRING = re.compile(
    rb"\n%b(?:\n%b)*|\"\"\"[\s\S]*?\"\"\"|\'\'\'[\s\S]*?\'\'\'" % (_INERT_LINE, _INERT_LINE)
)
_BLANK_LINE = re.compile(rb"^[ \t]*\n", re.MULTILINE)


class _MissingPatch(Exception):
    def __init__(self, cause: Exception, file: str, line: int) -> None:
        self.description = {"message": str(cause), "source": {"file": file, "line": line}}


@functools.lru_cache(maxsize=None)
def _start_indexing() -> InputTracker:
    CachingLoader.directory = None
    gc.disable()  # Nearly everything that is made here lives until the host ends.
    return InputTracker()


def index(recipes: List[List[str]]) -> List[Json]:
    tracker = _start_indexing()
    return [_read(name, path, tracker) for name, path in recipes]


def _read(name: str, path: str, tracker: InputTracker) -> Json:
    inputs: Set[str] = set()
    try:
        result = {"recipe": _describe(load_recipe(name, path), path, inputs)}
    except _MissingPatch as error:
        result = {"error": error.description}
    except (Exception, SystemExit) as error:
        result = {"error": describe_failure(error)}
        inputs.update(file for file, _, _ in repository_frames(error))
    inputs.update(tracker.files_behind(recipe_module_name(path)))
    return {**result, "inputs": sorted(inputs - {path})}


def canonical_source(path: str) -> List[Piece]:
    return canonical_pieces(_contents_of(path))


@functools.lru_cache(maxsize=8)
def _contents_of(path: str) -> bytes:
    with io.open(path, "rb", buffering=0) as file:
        return file.readall()


def _describe(cls: Any, path: str, inputs: Set[str]) -> Json:
    patterns = {key: _texts(cls, key) for key in ("executables", "libraries") if hasattr(cls, key)}
    return {
        "bodies": [
            {"file": body.file, "directives": _directives(cls, body, inputs)}
            for body in bodies_of(cls)
        ],
        "contentHash": _content_hash(cls),
        "canonical": canonical_source(path),
        "withdrawnVersions": _withdrawn_versions(cls),
        "description": cls.__doc__,
        "homepage": _text(cls, "homepage"),
        "supplier": _text(cls, "supplier"),
        "url": _text(cls, "url") or next(iter(_texts(cls, "urls")), None),
        "listUrl": _text(cls, "list_url"),
        "listDepth": cls.list_depth if isinstance(cls.list_depth, int) else 0,
        "git": _text(cls, "git"),
        "maintainers": _texts(cls, "maintainers"),
        "unresolvedLibraries": _texts(cls, "unresolved_libraries"),
        "skipVersionAudit": _texts(cls, "skip_version_audit"),
        "kind": _text(cls, "build_system_class"),
        "tags": [tag for ancestor in cls.__mro__ for tag in _texts(ancestor, "tags")],
        "hasCode": bool(cls.has_code),
        "extendable": cls.extendable is True,
        "hasRuntimeRules": hasattr(cls, "runtime_constraints"),
        "hasViewHook": cls.add_files_to_view is not Viewable.add_files_to_view,
        "hasBinaryHook": hasattr(cls, "_post_buildcache_install_hook"),
        "phases": _phases(cls),
        "tests": sorted(test_methods(cls)),
        **patterns,
    }


def _withdrawn_versions(cls: Any) -> List[str]:
    """Those that the recipe's `__init__` deletes, as forks of gromacs do with their parent's."""
    if cls.__init__ is PackageBase.__init__:
        return []
    declared_versions = list(cls.versions)
    with contextlib.suppress(Exception):  # It may want more of a spec than the index can give.
        cls(Spec(cls.name))
    return [str(version) for version in declared_versions if version not in cls.versions]


def _phases(cls: type) -> List[str]:
    systems = [data for data, _ in declared(cls, "variant") if data["name"] == "build_system"]
    try:
        return phase_names(cls, systems[-1]["default"] if systems else None)
    except InstallError:
        return []


def _text(cls: type, attribute: str) -> object:
    value = getattr(cls, attribute, None)
    return value if isinstance(value, str) else None


def _texts(cls: type, attribute: str) -> List[str]:
    value = getattr(cls, attribute, None)
    return [str(each) for each in value] if isinstance(value, (list, tuple)) else []


def _directives(cls: Any, body: ClassBody, inputs: Set[str]) -> List[Json]:
    def with_checksum(patch: Declaration) -> Json:
        for candidate in patch_candidates(cls, patch.detail):
            inputs.add(os.path.normpath(candidate))
            if os.path.isfile(candidate):
                break
        try:
            path = patch_file(cls, patch.detail)
            location = os.path.relpath(path, cls.package_dir) if path else patch.detail.location
            sha256, level = patch_checksum(cls, patch.detail), patch.detail.level
            return {**patch.data, "sha256": sha256, "location": location, "level": level}
        except (DirectiveError, OSError) as error:
            raise _MissingPatch(error, body.file, patch.data["line"])

    directives = []
    for declaration in body.declarations:
        data, detail = declaration
        if data["kind"] == "patch":
            data = with_checksum(declaration)
        elif detail and data["kind"] in ("depends_on", "extends"):
            data = {**data, "patches": [with_checksum(patch) for patch in detail]}
        directives.append(data)
    return directives


def _significant_part(match: Match[bytes]) -> bytes:
    """In a string, a line such as `#define X` is no comment."""
    text = match.group()
    return b"" if text.startswith(b"\n") else _BLANK_LINE.sub(b"", text)


def _significant_text(source: bytes) -> bytes:
    return _INERT_LINES_OR_STRING.sub(_significant_part, b"\n" + source)[1:]


def _content_hash(cls: type) -> str:
    """Covers the recipes that the class inherits from, but not its build system.

    Lockfiles of tspack's first release are checked against it, so it must stay as it is.
    """
    digest = hashlib.sha256()
    for path in files_of(cls):
        if os.path.basename(path) == "package.py":
            digest.update(_significant_text(_contents_of(path)))
    return digest.hexdigest()
