"""Finds the files of patches."""

import hashlib
import os
import sys
from typing import List, Optional

from ..errors import DirectiveError
from ..importer import repositories
from .directives import PatchSource


def files_of(cls: type) -> List[str]:
    """The files in repositories that define a class and its ancestors, nearest first."""
    modules = (sys.modules.get(ancestor.__module__) for ancestor in cls.__mro__)
    files = [getattr(module, "__file__", None) or "" for module in modules]
    return [file for file in dict.fromkeys(files) if repositories.contain(file)]


def patch_candidates(cls: type, source: PatchSource) -> List[str]:
    """A patch lies beside the recipe, or beside one that it inherits from."""
    if "://" in source.location:
        return []
    return [os.path.join(os.path.dirname(file), source.location) for file in files_of(cls)]


def patch_file(cls: type, source: PatchSource) -> Optional[str]:
    """None for a patch that is downloaded."""
    candidates = patch_candidates(cls, source)
    for candidate in candidates:
        if os.path.isfile(candidate):
            return os.path.normpath(candidate)
    if candidates:
        raise DirectiveError(f"the patch {candidates[0]} does not exist")
    return None


def patch_checksum(cls: type, source: PatchSource) -> str:
    path = patch_file(cls, source)
    if path is None:
        return str(source.sha256)
    with open(path, "rb") as file:
        return hashlib.sha256(file.read()).hexdigest()
