"""Runs a command written as a Spack extension. Usage: run_extension.py FILE ARGUMENT...

The command gets `tty` for messages and `SpackCommand` to call tspack, and no other part of Spack.
"""

import argparse
import importlib
import os
import signal
import subprocess
import sys
from types import ModuleType
from typing import Any, Callable, List, NoReturn, Optional


class SpackCommandError(Exception):
    pass


class SpackCommand:
    """`SpackCommand("find")("--json")` runs that command and returns its output."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.returncode: Optional[int] = None

    def __call__(self, *arguments: str, fail_on_error: bool = True, **ignored: object) -> str:
        words = [self.name, *arguments]
        result = subprocess.run([os.environ["TSPACK"], *words], stdout=subprocess.PIPE)
        self.returncode = result.returncode
        if fail_on_error and result.returncode != 0:
            raise SpackCommandError(f"`tspack {' '.join(words)}` failed.")
        return result.stdout.decode()


def _reporter(label: str, to_errors: bool) -> Callable[..., None]:
    def report(*lines: object, **style: object) -> None:
        text = "\n  ".join(map(str, lines))
        print(f"==> {label}{text}", file=sys.stderr if to_errors else sys.stdout, flush=True)

    return report


def _die(*lines: object, **style: object) -> NoReturn:
    _reporter("Error: ", True)(*lines)
    sys.exit(1)


def _module(name: str, **contents: object) -> ModuleType:
    """The package `name`, made along with its parents if it is new."""
    if name not in sys.modules:
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name])["__path__"] = []
        parent, _, leaf = name.rpartition(".")
        if parent:
            setattr(_module(parent), leaf, sys.modules[name])
    vars(sys.modules[name]).update(contents)
    return sys.modules[name]


def _provide_spack() -> None:
    _module("spack.main", SpackCommand=SpackCommand, SpackCommandError=SpackCommandError)
    for name in ("llnl.util.tty", "spack.llnl.util.tty", "spack.util.tty"):
        _module(
            name,
            msg=_reporter("", False),
            info=_reporter("", False),
            warn=_reporter("Warning: ", True),
            error=_reporter("Error: ", True),
            debug=lambda *lines, **style: None,
            die=_die,
        )


def _run(file: str, arguments: List[str]) -> Any:
    root = os.path.dirname(os.path.dirname(file))
    package = "spack.extensions." + os.path.basename(root).replace("-", "_")
    _module(package, __path__=[root])
    function = os.path.splitext(os.path.basename(file))[0]
    module = importlib.import_module(f"{package}.cmd.{function}")
    if not callable(getattr(module, function, None)):
        _die(f"{file} has no function {function}(parser, args).")
    parser = argparse.ArgumentParser(
        prog="tspack " + function.replace("_", "-"), description=vars(module).get("description")
    )
    if hasattr(module, "setup_parser"):
        module.setup_parser(parser)
    return getattr(module, function)(parser, parser.parse_args(arguments))


def main() -> None:
    # A reader that leaves early should end the command without a traceback.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # This folder's own `spack` is for recipes, and works only inside the recipe host.
    sys.path[:] = [path for path in sys.path if path != os.path.dirname(os.path.realpath(__file__))]
    _provide_spack()
    file, *arguments = sys.argv[1:]
    try:
        status = _run(file, arguments)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except SpackCommandError as error:
        _die(error)
    except ImportError as error:
        if (error.name or "").partition(".")[0] not in ("spack", "llnl"):
            raise
        _die(
            f"{file} needs Spack's internals, which tspack does not have: {error}",
            "Use spack.main.SpackCommand with the --json option of a query instead.",
        )
    sys.exit(status if isinstance(status, int) else 0)


if __name__ == "__main__":
    main()
