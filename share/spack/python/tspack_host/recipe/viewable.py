"""The methods with which a recipe decides how it appears in a view."""

import os
from typing import Any, Dict


class Viewable:
    spec: Any

    def view_destination(self, view: Any) -> str:
        return str(view.get_projection_for_spec(self.spec))

    def add_files_to_view(
        self, view: Any, merge_map: Dict[str, str], skip_if_exists: bool = True
    ) -> None:
        for source, target in merge_map.items():
            if not (skip_if_exists and os.path.lexists(target)):
                view.link(source, target, spec=self.spec)


class View:
    """What those methods are given. It only notes links, which tspack then makes."""

    def __init__(self, root: str, link_type: str, projections: Dict[str, str]) -> None:
        self._root = root
        self._projections = projections
        self.link_type = link_type
        self.links: Dict[str, str] = {}

    def get_projection_for_spec(self, spec: Any) -> str:
        return self._projections.get(spec.dag_hash(), self._root)

    def link(self, src: str, dst: str, spec: object = None) -> None:
        self.links[str(dst)] = str(src)
