"""Where a package's sources are, as its recipe sees it. tspack does the staging."""

import os
from typing import Any, Iterator, List, Optional

from .directives import Resource


class Stage:
    def __init__(self, path: str, source_path: str) -> None:
        self.path = path
        self.source_path = source_path
        self.name = os.path.basename(path)
        self.archive_file: Optional[str] = None
        self.resource: Optional[Resource] = None
        #: Those of the resources, which are `stage[1]` and onwards.
        self.others: List[Stage] = []

    def add_resource(self, resource: Resource) -> None:
        """Its folder is where src/build/stage-sources.ts unpacks it, before copying it in place."""
        folder = os.path.join(self.path, f"resource-{len(self.others)}")
        stage = resource.fetcher.stage = Stage(folder, os.path.join(folder, "spack-src"))
        stage.resource = resource
        self.others.append(stage)

    @property
    def expanded(self) -> bool:
        return os.path.isdir(self.source_path)

    def __iter__(self) -> Iterator["Stage"]:
        return iter([self, *self.others])

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]
