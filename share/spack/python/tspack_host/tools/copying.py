"""Copying files and trees. The `install` forms also give the copies standard permissions."""

import glob
import os
import shutil
from typing import Callable, List, Optional

from . import tty
from .files import force_symlink, mkdirp, path_contains_subdirectory

Ignore = Optional[Callable[[str], object]]


def _matches(pattern: object) -> List[str]:
    found = sorted(glob.glob(str(pattern)))
    if not found and not os.path.lexists(str(pattern)):
        raise FileNotFoundError(f"No such file or directory: '{pattern}'")
    return found or [str(pattern)]


def _standardize(original: str, duplicate: str) -> None:
    """Readable by all, writable by the owner, and as executable as the original."""
    if not os.path.islink(duplicate):
        base = 0o755 if os.path.isdir(duplicate) else 0o644
        os.chmod(duplicate, base | os.stat(original).st_mode & 0o111)


def _copy_files(pattern: str, destination: str, installing: bool) -> None:
    tty.debug(f"{'Installing' if installing else 'Copying'} {pattern} to {destination}")
    sources = _matches(pattern)
    if len(sources) > 1 and not os.path.isdir(destination):
        raise ValueError(f"'{pattern}' matches several files, but '{destination}' is not a folder")
    for source in sources:
        duplicate = shutil.copy(source, destination)
        if installing:
            _standardize(source, duplicate)


def copy(src: str, dest: str) -> None:
    _copy_files(src, dest, installing=False)


def install(src: str, dest: str) -> None:
    _copy_files(src, dest, installing=True)


class _TreeCopy:
    def __init__(
        self, source: str, target: str, links: bool, ignore: Ignore, install: bool
    ) -> None:
        self._source, self._target = os.path.abspath(source), os.path.abspath(target)
        self._keep_links, self._ignore, self._installing = links, ignore, install
        if path_contains_subdirectory(self._target, self._source):
            raise ValueError(f"Cannot copy '{source}' into itself, to '{target}'")

    def copy(self, folder: str = "") -> None:
        mkdirp(os.path.join(self._target, folder))
        for name in sorted(os.listdir(os.path.join(self._source, folder))):
            relative = os.path.join(folder, name)
            if not (self._ignore and self._ignore(relative)):
                self._copy_entry(relative)

    def _copy_entry(self, relative: str) -> None:
        source, target = os.path.join(self._source, relative), os.path.join(self._target, relative)
        if self._keep_links and os.path.islink(source):
            force_symlink(self._retargeted(os.readlink(source)), target)
            return
        if os.path.isdir(source):
            self.copy(relative)
        else:
            shutil.copy2(source, target)
        if self._installing:
            _standardize(source, target)

    def _retargeted(self, link: str) -> str:
        """An absolute link into the original tree must lead into the copy."""
        if os.path.isabs(link) and path_contains_subdirectory(link, self._source):
            return os.path.join(self._target, os.path.relpath(link, self._source))
        return link


def copy_tree(src: str, dest: str, symlinks: bool = True, ignore: Ignore = None) -> None:
    tty.debug(f"Copying {src} to {dest}")
    for source in _matches(src):
        _TreeCopy(source, dest, symlinks, ignore, install=False).copy()


def install_tree(src: str, dest: str, symlinks: bool = True, ignore: Ignore = None) -> None:
    tty.debug(f"Installing {src} to {dest}")
    for source in _matches(src):
        _TreeCopy(source, dest, symlinks, ignore, install=True).copy()


class LinkTree:
    """Mirrors a folder somewhere else, with real folders and a link for each file."""

    def __init__(self, source_root: str) -> None:
        if not os.path.exists(source_root):
            raise FileNotFoundError(f"No such file or directory: '{source_root}'")
        self._root = os.path.abspath(source_root)

    def merge(
        self,
        dest_root: str,
        ignore_conflicts: bool = False,
        ignore: Ignore = None,
        link: Callable[[str, str], object] = os.symlink,
        relative: bool = False,
    ) -> None:
        for folder, subfolders, files in os.walk(self._root):
            inner = os.path.relpath(folder, self._root)
            mkdirp(os.path.join(dest_root, inner))
            linked = [name for name in subfolders if os.path.islink(os.path.join(folder, name))]
            for name in files + linked:
                entry = os.path.normpath(os.path.join(inner, name))
                source, target = os.path.join(folder, name), os.path.join(dest_root, entry)
                if (ignore and ignore(entry)) or (ignore_conflicts and os.path.lexists(target)):
                    continue
                link(
                    os.path.relpath(source, os.path.dirname(target)) if relative else source, target
                )
