"""The methods with which a recipe decides how it appears in a view."""

import os
from typing import Any, Dict, Set


class Viewable:
    spec: Any

    def view_source(self) -> str:
        return str(self.spec.prefix)

    def view_destination(self, view: Any) -> str:
        return str(view.get_projection_for_spec(self.spec))

    def view_file_conflicts(self, view: Any, merge_map: Dict[str, str]) -> Set[str]:
        return {target for target in merge_map.values() if os.path.lexists(target)}

    def add_files_to_view(
        self, view: Any, merge_map: Dict[str, str], skip_if_exists: bool = True
    ) -> None:
        for source, target in merge_map.items():
            if not (skip_if_exists and os.path.lexists(target)):
                view.link(source, target, spec=self.spec)
