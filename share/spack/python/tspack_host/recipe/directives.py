"""The calls with which a class body describes its package."""

import functools
import os
from types import SimpleNamespace
from typing import Any, Callable, Dict, Iterable, List, NamedTuple, Optional, Tuple, Union

from ..errors import DirectiveError
from .declarations import Declaration, conditions_from, running_body
from .variants import Variant

all_deptypes = ("build", "link", "run", "test")

_RESERVED_VARIANTS = frozenset(
    "arch architecture branch commit dev_path namespace operating_system os patches platform ref "
    "tag target".split()
)
_INDEXED_SOURCE_ARGUMENTS = ("url", "sha256", "git", "commit", "tag", "branch")
#: The first that a version has is the one that counts.
_DIGEST_ARGUMENTS = ("checksum", "sha512", "sha384", "sha224", "sha1", "md5")
_SHA256_LENGTH = 64

#: What a directive returns: its `when` argument, its data and its detail.
Parts = Tuple[object, Dict[str, Any], object]
Types = Union[str, Iterable[str]]


class PatchSource(NamedTuple):
    location: str
    level: int
    working_dir: str
    reverse: bool
    sha256: Optional[str]
    archive_sha256: Optional[str]


class Resource(NamedTuple):
    name: Optional[str]
    destination: str
    placement: Any
    arguments: Dict[str, Any]
    #: Gains a `stage` once the resource is in place.
    fetcher: SimpleNamespace


def _directive(read: Callable[..., Parts]) -> Callable[..., Declaration]:
    kind = read.__name__

    @functools.wraps(read)
    def declare(*args: object, **kwargs: object) -> Declaration:
        body, frame = running_body()
        for defaults in reversed(body.defaults):
            kwargs = {**defaults, **kwargs}
        condition, data, detail = read(*args, **kwargs)
        unconditional = condition is None and not body.conditions
        data["when"] = [] if unconditional else conditions_from(*body.conditions, condition)
        data["kind"] = kind
        data["line"] = frame.f_lineno
        declaration = Declaration(data, detail)
        if data["when"] is not None:
            body.declarations.append(declaration)
        return declaration

    return declare


def _other_source_id(arguments: Dict[str, Any]) -> Dict[str, str]:
    """What tells a version's sources apart, if neither a SHA-256 nor a commit does."""
    for key in _DIGEST_ARGUMENTS:
        if key in arguments:
            return {"checksum": arguments[key]}
    if "date" in arguments or "cvs" in arguments:
        given = [f"-{key}={arguments[key]}" for key in ("branch", "date") if key in arguments]
        return {"revision": "".join(["id", *given])} if given else {}
    return {"revision": str(arguments["revision"])} if "revision" in arguments else {}


@_directive
def version(ver: Union[str, int], checksum: Optional[str] = None, **arguments: Any) -> Parts:
    if not isinstance(ver, (str, int)):
        raise DirectiveError(f"write the version {ver!r} in quotes: as a number, 1.10 equals 1.1")
    if "when" in arguments or running_body()[0].conditions:
        raise DirectiveError("a version cannot have a condition")
    arguments["checksum"] = checksum
    given = {key: value for key, value in arguments.items() if value is not None}
    data = {key: given[key] for key in _INDEXED_SOURCE_ARGUMENTS if key in given}
    data["version"] = str(ver)
    if len(given) > 1 or "sha256" not in given:
        data.update(_other_source_id(given))
    for flag in ("preferred", "deprecated"):
        if given.get(flag):
            data[flag] = True
    return None, data, given


@_directive
def variant(
    name: str,
    default: object = None,
    description: str = "",
    values: object = None,
    multi: Optional[bool] = None,
    validator: Any = None,
    when: object = None,
    sticky: bool = False,
) -> Parts:
    if name in _RESERVED_VARIANTS:
        raise DirectiveError(f"a variant cannot be named '{name}', which has a meaning in specs")
    definition = Variant(name, default, description, values, bool(multi), validator, bool(sticky))
    return when, definition.to_json(), definition


def build_system(*values: Any, default: Optional[str] = None, **ignored: object) -> Declaration:
    first = values[0][0] if isinstance(values[0], list) else values[0]
    description = "How the package is built"
    return variant("build_system", default or first, description, values=values, multi=False)


def _dependency(spec: object, types: Types, patches: Any) -> Tuple[Dict[str, Any], object]:
    names = [types] if isinstance(types, str) else types
    names = list(all_deptypes if types in ("all", all) else names)
    for name in names:
        if name not in all_deptypes:
            raise DirectiveError(f"'{name}' is not a dependency type: {', '.join(all_deptypes)}")
    return {"spec": str(spec), "types": names}, _adopt_patches(patches) if patches else []


def _adopt_patches(patches: Any) -> List[Declaration]:
    """Takes the patches that are meant for a dependency away from the package itself."""
    body, frame = running_body()
    adopted = []
    for each in [patches] if isinstance(patches, (str, Declaration)) else patches:
        if isinstance(each, str):
            source = PatchSource(each, 1, ".", False, None, None)
            each = Declaration({"kind": "patch", "when": [], "line": frame.f_lineno}, source)
        body.declarations[:] = [other for other in body.declarations if other is not each]
        if each.data["when"] is not None:
            adopted.append(each)
    return adopted


@_directive
def depends_on(
    spec: object, when: object = None, type: Types = ("build", "link"), patches: object = None
) -> Parts:
    data, adopted = _dependency(spec, type, patches)
    return when, data, adopted


@_directive
def extends(
    spec: object, when: object = None, type: Types = ("build", "run"), patches: object = None
) -> Parts:
    data, adopted = _dependency(spec, type, patches)
    return when, data, adopted


@_directive
def conflicts(conflict_spec: object, when: object = None, msg: Optional[str] = None) -> Parts:
    return when, {"spec": str(conflict_spec), "message": msg}, None


@_directive
def requires(
    *specs: object, policy: str = "one_of", when: object = None, msg: Optional[str] = None
) -> Parts:
    if policy not in ("one_of", "any_of"):
        raise DirectiveError(f"the policy of a requirement is one_of or any_of, not '{policy}'")
    return when, {"specs": [str(spec) for spec in specs], "policy": policy, "message": msg}, None


@_directive
def provides(*specs: object, when: object = None) -> Parts:
    return when, {"specs": [str(spec) for spec in specs]}, None


@_directive
def patch(
    url_or_filename: str,
    level: int = 1,
    when: object = None,
    working_dir: str = ".",
    reverse: bool = False,
    sha256: Optional[str] = None,
    archive_sha256: Optional[str] = None,
) -> Parts:
    if "://" in url_or_filename and not sha256:
        raise DirectiveError("a patch that is downloaded needs a sha256")
    source = PatchSource(url_or_filename, level, working_dir, reverse, sha256, archive_sha256)
    return when, {}, source


@_directive
def resource(
    *,
    name: Optional[str] = None,
    destination: str = "",
    placement: object = None,
    when: object = None,
    **arguments: Any,
) -> Parts:
    if os.path.isabs(destination) or os.path.normpath(destination).split(os.sep)[0] == "..":
        raise DirectiveError(f"a resource must go inside the sources, not to '{destination}'")
    data = {key: arguments[key] for key in _INDEXED_SOURCE_ARGUMENTS if arguments.get(key)}
    if len(arguments.get("checksum") or "") == _SHA256_LENGTH:
        data["sha256"] = arguments["checksum"]
    data["name"] = name or "resource"
    return when, data, Resource(name, destination, placement, arguments, SimpleNamespace())


@_directive
def maintainers(*names: str) -> Parts:
    return None, {"names": names}, None


@_directive
def license(license_identifier: str, checked_by: object = None, when: object = None) -> Parts:
    return when, {"spec": license_identifier}, None


@_directive
def redistribute(
    source: Optional[bool] = None, binary: Optional[bool] = None, when: object = None
) -> Parts:
    return when, {"source": source is not False, "binary": binary is not False}, None


@_directive
def can_splice(target: object, *, when: object, match_variants: Optional[Types] = None) -> Parts:
    data: Dict[str, Any] = {"target": str(target)}
    if match_variants == "*":
        data["matchVariants"] = "*"
    elif isinstance(match_variants, str):
        raise DirectiveError(f'match_variants is "*" or a list: write ["{match_variants}"]')
    elif match_variants is not None:
        data["matchVariants"] = [str(name) for name in match_variants]
    return when, data, None
