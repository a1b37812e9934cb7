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

    def of_resource(self, resource: Resource, archive: Optional[str]) -> "Stage":
        """A resource has no folder of its own, so its stage leads to where it was placed."""
        inner = resource.placement if isinstance(resource.placement, str) else ""
        stage = Stage(self.path, os.path.join(self.source_path, resource.destination, inner))
        stage.archive_file, stage.resource = archive, resource
        resource.fetcher.stage = stage
        return stage

    @property
    def expanded(self) -> bool:
        return os.path.isdir(self.source_path)

    def __iter__(self) -> Iterator["Stage"]:
        return iter([self, *self.others])

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]
