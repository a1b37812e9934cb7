"""Searching for files."""

import collections
import fnmatch
import os
import re
import sys
from typing import Callable, Iterable, Iterator, List, Optional, Tuple, Union

from .file_lists import HeaderList, LibraryList
from .language import dedupe

Names = Union[str, Iterable[str]]

_HEADER_SUFFIXES = ("h", "hpp", "hxx", "hh", "H", "txx", "tcc", "icc", "mod", "inc")
_SYSTEM_PREFIXES = ("/", "/usr", "/usr/local")


def _listed(names: Names) -> List[str]:
    return [str(names)] if isinstance(names, (str, os.PathLike)) else [str(name) for name in names]


def _entries(roots: Names, max_depth: Optional[int]) -> Iterator["os.DirEntry[str]"]:
    """Breadth first and sorted. Follows links, but enters each folder once."""
    waiting = collections.deque((os.path.abspath(root), 0) for root in _listed(roots))
    entered = set()
    while waiting:
        folder, depth = waiting.popleft()
        try:
            status = os.stat(folder)
            if (status.st_dev, status.st_ino) in entered:
                continue
            entered.add((status.st_dev, status.st_ino))
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        except OSError:
            continue
        yield from entries
        if max_depth is None or depth < max_depth:
            # Real folders first, so that a file is found by its own path rather than a link's.
            for entry in sorted(entries, key=lambda entry: entry.is_symlink()):
                if os.path.isdir(entry.path) if entry.is_symlink() else entry.is_dir():
                    waiting.append((entry.path, depth + 1))


def _matcher(pattern: str) -> Callable[["os.DirEntry[str]"], object]:
    """A pattern with several parts is matched against as many at the end of the path."""
    parts = [re.compile(fnmatch.translate(part)).match for part in pattern.split(os.sep)]
    if len(parts) == 1:
        return lambda entry: parts[0](entry.name)
    return lambda entry: all(
        match(name) for match, name in zip(reversed(parts), reversed(entry.path.split(os.sep)))
    )


def _search(roots: Names, patterns: List[str], depth: Optional[int]) -> Iterator[Tuple[int, str]]:
    """Each match, with the number of the first pattern that it fits."""
    matchers = [_matcher(pattern) for pattern in patterns]
    last_parts = "|".join(fnmatch.translate(os.path.basename(each)) for each in patterns)
    is_candidate = re.compile(last_parts).match
    for entry in _entries(roots, depth) if patterns else ():
        if is_candidate(entry.name):
            ranks = (rank for rank, matches in enumerate(matchers) if matches(entry))
            rank = next(ranks, None)
            if rank is not None:
                yield rank, entry.path


def find(
    root: Names, files: Names, recursive: bool = True, max_depth: Optional[int] = None
) -> List[str]:
    """The matches of the first pattern come first, and the shallower before the deeper."""
    patterns = [os.path.normpath(pattern) for pattern in _listed(files)]
    if not recursive:
        max_depth = max((pattern.count(os.sep) for pattern in patterns), default=0)
    return [path for _, path in sorted(_search(root, patterns, max_depth), key=lambda x: x[0])]


def find_first(root: str, files: Names, bfs_depth: int = 2) -> Optional[str]:
    return next((path for _, path in _search(root, _listed(files), None)), None)


def find_headers(headers: Names, root: str, recursive: bool = False) -> HeaderList:
    patterns = [f"{name}.{suffix}" for name in _listed(headers) for suffix in _HEADER_SUFFIXES]
    return HeaderList(find(root, patterns, recursive))


def find_all_headers(root: str) -> HeaderList:
    return find_headers("*", root, recursive=True)


def find_libraries(
    libraries: Names,
    root: str,
    shared: bool = True,
    recursive: bool = False,
    runtime: bool = True,
    max_depth: Optional[int] = None,
) -> LibraryList:
    suffixes = ["a"] if not shared else ["so", "dylib"] if sys.platform == "darwin" else ["so"]
    patterns = [f"{name}.{suffix}" for name in _listed(libraries) for suffix in suffixes]
    # The usual places are tried first: the root may be as large as /usr.
    for folder in _usual_library_folders(str(root)) if recursive else ():
        found = find(folder, patterns, recursive=False)
        if found:
            return LibraryList(found)
    return LibraryList(find(root, patterns, recursive, max_depth))


def _usual_library_folders(root: str) -> List[str]:
    multiarch = os.path.join("lib", f"{os.uname().machine}-linux-gnu")
    return [os.path.join(root, folder) for folder in ("lib", "lib64", multiarch)]


def find_all_libraries(root: str, recursive: bool = False) -> LibraryList:
    kinds = (find_libraries("*", root, shared, recursive) for shared in (True, False))
    return LibraryList(path for kind in kinds for path in kind)


def find_system_libraries(libraries: Names, shared: bool = True) -> LibraryList:
    folders = [os.path.join(prefix, lib) for prefix in _SYSTEM_PREFIXES for lib in ("lib64", "lib")]
    found: List[str] = []
    for name in _listed(libraries):
        results = (find_libraries(name, folder, shared, recursive=True) for folder in folders)
        found.extend(next(filter(None, results), ()))
    return LibraryList(dedupe(found))
