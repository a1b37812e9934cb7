"""Recognising software that is already on the machine."""

import os
from typing import Any, Dict, Iterable, List

from ..errors import SpackError
from ..model.spec import Spec
from ..tools import tty


class Detectable:
    """A recipe with `executables` or `libraries` overrides at least `determine_version`."""

    name: Any

    @classmethod
    def determine_version(cls, path: str) -> object:
        return None

    @classmethod
    def determine_variants(cls, paths: List[str], version_str: str) -> Any:
        """Text, text with extra attributes, or a list of either for several installations."""
        return ""

    @classmethod
    def filter_detected_exes(cls, prefix: str, exes_in_prefix: List[str]) -> Iterable[str]:
        return exes_in_prefix

    @classmethod
    def determine_spec_details(cls, prefix: str, paths: Iterable[str]) -> Any:
        from concurrent.futures import ThreadPoolExecutor

        def version_of(path: str) -> object:
            try:
                return cls.determine_version(path)
            except Exception:
                return None  # Any program can have a name that matches.

        # Each answer takes a process, and llvm has over a hundred programs.
        candidates = list(cls.filter_detected_exes(prefix, list(paths)))
        with ThreadPoolExecutor() as pool:
            versions = list(pool.map(version_of, candidates))
        by_version: Dict[str, List[str]] = {}
        for path, version in zip(candidates, versions):
            if version:
                by_version.setdefault(str(version), []).append(path)
        specs = []
        for version, files in by_version.items():
            found = cls.determine_variants(files, version)
            for each in found if isinstance(found, list) else [found]:
                variants, attributes = each if isinstance(each, tuple) else (each, {})
                try:
                    specs.append(
                        _detected(f"{cls.name}@{version} {variants or ''}", prefix, attributes)
                    )
                except SpackError as error:
                    tty.debug(f"Ignoring {os.path.dirname(files[0])}: {error}")
        return sorted(specs)


def _detected(text: str, prefix: str, attributes: Dict[str, Any]) -> Spec:
    extra = dict(attributes)
    path, modules = extra.pop("prefix", None) or prefix, extra.pop("modules", None)
    return Spec.from_detection(
        text, external_path=path, external_modules=modules, extra_attributes=extra
    )
