"""Runs a command that is written as a Spack extension."""

import argparse
import importlib
import os
import sys
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import List, Optional, Sequence

from .messages import die


def run_extension(words: List[str]) -> None:
    file, *arguments = words
    root = os.path.dirname(os.path.dirname(file))
    function = os.path.splitext(os.path.basename(file))[0]
    package = ModuleType("spack.extensions." + os.path.basename(root).replace("-", "_"))
    vars(package)["__path__"] = [root]
    sys.modules[package.__name__] = package
    setattr(importlib.import_module("spack.extensions"), package.__name__.split(".")[2], package)
    # Ahead of the finder that lets anything below `spack.extensions` be imported.
    sys.meta_path.insert(0, _OwnModules(package.__name__))
    module = importlib.import_module(f"{package.__name__}.cmd.{function}")
    if not callable(getattr(module, function, None)):
        die(f"{file} has no function {function}(parser, args).")
    parser = argparse.ArgumentParser(
        prog="tspack " + function.replace("_", "-"), description=vars(module).get("description")
    )
    if hasattr(module, "setup_parser"):
        module.setup_parser(parser)
    status = getattr(module, function)(parser, parser.parse_args(arguments))
    sys.exit(status if isinstance(status, int) else 0)


class _OwnModules:
    def __init__(self, package: str) -> None:
        self._prefix = package + "."

    def find_spec(
        self, fullname: str, path: Optional[Sequence[str]], target: Optional[ModuleType] = None
    ) -> Optional[ModuleSpec]:
        if not fullname.startswith(self._prefix):
            return None
        found = PathFinder.find_spec(fullname, path)
        if found is None:
            raise ModuleNotFoundError(f"No module named {fullname!r}", name=fullname)
        return found
