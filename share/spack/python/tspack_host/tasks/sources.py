"""Describes what must be fetched for a node: a SourcePlan of src/recipe/behaviour.ts."""

import posixpath
import re
from typing import Any, Dict, List, Mapping, Optional

from ..errors import SpackError, UnsupportedError
from ..model.spec import Spec
from ..recipe.conditions import holds
from ..recipe.declarations import Declaration, declared
from ..recipe.directives import Resource
from ..recipe.fetchers import FetchStrategy
from ..recipe.package_base import PackageBase, load_recipe
from ..recipe.patches import patch_checksum, patch_file

Json = Dict[str, Any]

_DIGEST_LENGTHS = {"sha512": 128, "sha384": 96, "sha256": 64, "sha224": 56, "sha1": 40, "md5": 32}
#: The arguments that choose a revision.
_SYSTEMS = {
    "git": ("commit", "tag", "branch"),
    "hg": ("revision",),
    "svn": ("revision",),
    "cvs": ("branch", "date"),
}


def _checksum(arguments: Mapping[str, Any]) -> Optional[Json]:
    for algorithm, length in _DIGEST_LENGTHS.items():
        unnamed = arguments.get("checksum") or ""
        digest = arguments.get(algorithm) or (unnamed if len(unnamed) == length else None)
        if digest:
            return {"algorithm": algorithm, "digest": digest}
    return None


def _file_name(url: str) -> str:
    """Recipes look for a download that is not unpacked under a name such as `extra.c?get=25`."""
    path, mark, rest = re.findall(r"([^?#]*)([?#]?)(.*)", url)[0]
    name = posixpath.basename(path) + (mark + rest.replace("/", "_") if rest else "")
    return re.sub(r"^\.|^$", "_", name)


def _download(urls: List[str], arguments: Mapping[str, Any]) -> Json:
    options = arguments.get("fetch_options") or {}
    timeout = int(options.get("timeout") or 0) or None
    return {
        "kind": "url",
        "urls": urls,
        "checksum": _checksum(arguments),
        "expand": bool(arguments.get("expand", True)),
        "extension": arguments.get("extension"),
        "noCache": arguments.get("no_cache"),
        "fileName": None if arguments.get("expand", True) else _file_name(urls[0]),
        "fetchOptions": {"timeout": timeout, "cookie": options.get("cookie")} if options else None,
    }


def _checkout(system: str, arguments: Mapping[str, Any], package: PackageBase) -> Json:
    source: Json = {"kind": system, "url": arguments[system], "noCache": arguments.get("no_cache")}
    source.update((key, str(arguments[key])) for key in _SYSTEMS[system] if arguments.get(key))
    if system == "git":
        submodules = arguments.get("submodules")
        submodules = submodules(package) if callable(submodules) else submodules
        source["submodules"] = [submodules] if isinstance(submodules, str) else submodules or None
        source["fullHistory"] = arguments.get("get_full_repo")
    return source


def _declared_source(arguments: Mapping[str, Any], package: PackageBase) -> Optional[Json]:
    """For arguments that include an address."""
    if "url" in arguments:
        return _download([arguments["url"]], arguments)
    for system in _SYSTEMS:
        if system in arguments:
            return _checkout(system, arguments, package)
    return None


def _git_reference(package: PackageBase) -> Optional[Json]:
    """For `@git.REF` and `commit=...`, which name the revision in the spec."""
    ref, commit = package.version.ref, package.spec.variants.get("commit")
    if ref is None:
        return None if commit is None else {"commit": commit.value}
    is_commit = len(ref) == 40 and set(ref) <= set("0123456789abcdef")
    pinned = commit.value if commit is not None else ref if is_commit else None
    # A branch is found under either name.
    return {"commit": pinned, "tag": None if is_commit else ref, "branch": None}


def main_source(package: PackageBase) -> Json:
    own = package.versions.get(package.version.ref_version)
    keys = (*_SYSTEMS, "submodules", "get_full_repo", "fetch_options")
    shared = {key: getattr(package, key) for key in keys if getattr(package, key, None)}
    if callable(shared.get("submodules")):
        shared["submodules"] = getattr(type(package), "submodules")
    arguments = {**shared, **(own or {})}

    reference = _git_reference(package)
    if reference is not None:
        if "git" not in arguments:
            raise SpackError(f"The recipe of {package.spec.name} names no git repository")
        return _checkout("git", {**arguments, **reference}, package)
    if own and any(key in own for key in ("url", *_SYSTEMS)):
        others = {key: arguments[key] for key in arguments if key in own or key not in _SYSTEMS}
        return _declared_source(others, package) or {}
    if own is not None and _checksum(own) is None:
        has_url = getattr(package, "url", None) or getattr(package, "urls", None)
        for system, selectors in _SYSTEMS.items():
            if system in shared and (
                not has_url or any(k in own for k in (*selectors, "submodules"))
            ):
                return _checkout(system, arguments, package)
    return _download(package.all_urls_for_version(package.version), arguments)


def _resource(resource: Resource, package: PackageBase) -> Json:
    source = _declared_source(resource.arguments, package)
    if source is None:
        raise SpackError(f"The resource {resource.name} of {package.spec.name} has no address")
    return {
        "name": resource.name or "resource",
        "source": source,
        "destination": resource.destination,
        "placement": resource.placement,
    }


def _patch(cls: type, declaration: Declaration) -> Json:
    source = declaration.detail
    checksum = patch_checksum(cls, source)
    path = patch_file(cls, source)
    download = {"sha256": source.archive_sha256 or checksum, "expand": bool(source.archive_sha256)}
    return {
        "sha256": checksum,
        "origin": {"path": path} if path else _download([source.location], download),
        "level": source.level,
        "workingDirectory": source.working_dir,
        "reverse": source.reverse,
    }


def _own_patches(package: PackageBase) -> List[Json]:
    """Those that apply come first, since one file can be declared with several levels."""
    patches = declared(type(package), "patch") if package.spec.patch_checksums else []
    patches.sort(key=lambda patch: not holds(patch.data["when"], package.spec))
    return [_patch(type(package), patch) for patch in patches]


def dependency_patches(name: str, path: str) -> List[Json]:
    recipe = load_recipe(name, path)
    dependencies = declared(recipe, "depends_on", "extends")
    return [_patch(recipe, patch) for _, patches in dependencies for patch in patches]


def _chosen_source(fetcher: Any, package: PackageBase) -> Json:
    is_plain = isinstance(fetcher, FetchStrategy) and not hasattr(fetcher, "fetch")
    source = _declared_source(fetcher.arguments, package) if is_plain else None
    if source is None:
        raise UnsupportedError(f"tspack cannot run the fetcher of {package.spec.name}")
    return source


def _main(package: PackageBase) -> Optional[Json]:
    # A placeholder for vendor software, such as opengl, raises its advice from this property.
    fetcher = getattr(package, "fetcher", None)
    if not package.has_code or package.spec.is_develop:
        return None
    main = main_source(package) if fetcher is None else _chosen_source(fetcher, package)
    if main["kind"] == "url" and package.manual_download:
        main["manualDownload"] = package.download_instr
    return main


def source_plan(package: PackageBase) -> Json:
    """Its patches are all that the recipe has; tspack picks those of the node."""
    resources = [_resource(resource, package) for resource in package._get_needed_resources()]
    return {"main": _main(package), "resources": resources, "patches": _own_patches(package)}


def note_archives(package: PackageBase, archives: Json) -> None:
    """Tells the stage which files tspack has downloaded."""
    files = [archives.get("main"), *archives.get("resources", ())]
    for stage, archive in zip(package.stage, files):
        stage.archive_file = archive


def possible_sources(package: PackageBase) -> Json:
    """What the package's version can need, whatever its variants and dependencies."""
    recipe, release = type(package), Spec(f"@={package.version}")

    def possible(*kinds: str) -> List[Declaration]:
        found = [each for each in declared(recipe, *kinds) if each.data["when"] is not None]
        return [each for each in found if all(map(release.intersects, each.data["when"]))]

    for_others = [patch for _, patches in possible("depends_on", "extends") for patch in patches]
    return {
        "main": _main(package),
        "resources": [_resource(each.detail, package) for each in possible("resource")],
        "patches": [_patch(recipe, each) for each in possible("patch") + for_others],
    }
