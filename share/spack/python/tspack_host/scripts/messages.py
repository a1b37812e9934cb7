"""Where `tty` differs from that of recipes, whose output goes to a log."""

import sys
from typing import NoReturn


def _report(label: str, *lines: object) -> None:
    sys.stdout.flush()
    print(f"==> {label}:", "\n  ".join(map(str, lines)), file=sys.stderr, flush=True)


def warn(*lines: object, **style: object) -> None:
    _report("Warning", *lines)


def error(*lines: object, **style: object) -> None:
    _report("Error", *lines)


def die(*lines: object, **style: object) -> NoReturn:
    error(*lines)
    sys.exit(1)
