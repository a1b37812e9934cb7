"""Notes which files of the repositories each module imports or opens while it loads."""

import builtins
import os
import sys
from collections import defaultdict
from typing import Any, Dict, Set

from ..importer import repositories


class InputTracker:
    def __init__(self) -> None:
        self._imported: Dict[str, Set[str]] = defaultdict(set)
        self._opened: Dict[str, Set[str]] = defaultdict(set)
        self._import, self._open = builtins.__import__, builtins.open
        vars(builtins).update(__import__=self._note_import, open=self._note_open)

    def _note_import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        importer = (globals or {}).get("__name__")
        if importer is not None and not name.startswith("tspack_host"):
            package = (globals.get("__package__") or "").rsplit(".", level - 1)[0] if level else ""
            target = ".".join(filter(None, (package, name)))
            self._imported[importer].add(target)
            self._imported[importer].update(f"{target}.{item}" for item in fromlist or ())
        return self._import(name, globals, locals, fromlist, level)

    def _note_open(self, file: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(file, (str, os.PathLike)) and repositories.contain(os.path.abspath(file)):
            self._opened[sys._getframe(1).f_globals["__name__"]].add(os.path.abspath(file))
        return self._open(file, *args, **kwargs)

    def files_behind(self, module_name: str) -> Set[str]:
        files: Set[str] = set()
        seen, waiting = {module_name}, [module_name]
        while waiting:
            name = waiting.pop()
            module = sys.modules.get(name)
            file = vars(module).get("__file__") if module else None
            if file is not None:
                if not repositories.contain(file):
                    continue
                files.add(file)
            files.update(self._opened.get(name, ()))
            waiting.extend(self._imported.get(name, set()) - seen)
            seen.update(waiting)
        return files
