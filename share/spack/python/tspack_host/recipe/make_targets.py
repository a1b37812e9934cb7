"""Running a make or ninja target only where the package has it."""

import os
import re
from typing import Any

from ..tools import tty


class MakeTargets:
    module: Any

    def _has_make_target(self, target: str) -> bool:
        if not any(map(os.path.exists, ("GNUmakefile", "Makefile", "makefile"))):
            return False
        quietly = {"output": os.devnull, "error": str, "extra_env": {"LC_ALL": "C"}}
        complaint = self.module.make("-n", target, fail_on_error=False, **quietly)
        unknown = rf"(No rule to make target|don't know how to make) [`']?{re.escape(target)}'?\."
        return not re.search(unknown, complaint)

    def _has_ninja_target(self, target: str) -> bool:
        if not os.path.exists("build.ninja"):
            return False
        listing = self.module.ninja("-t", "targets", "all", output=str)
        return any(line.startswith(f"{target}:") for line in listing.splitlines())

    def _if_make_target_execute(self, target: str, *args: str, **options: object) -> None:
        if self._has_make_target(target):
            self.module.make(target, *args, **options)
        else:
            tty.debug(f"There is no make target named {target}")

    def _if_ninja_target_execute(self, target: str, *args: str, **options: object) -> None:
        if self._has_ninja_target(target):
            self.module.ninja(target, *args, **options)
        else:
            tty.debug(f"There is no ninja target named {target}")
