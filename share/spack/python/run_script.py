"""Runs a user's Python with Spack's modules. Usage: run_script.py CACHE_DIRECTORY KIND WORD..."""

import os
import sys


def main() -> None:
    home = os.path.dirname(os.path.abspath(__file__))
    sys.path.insert(0, home)

    from tspack_host.bytecode import cache_bytecode

    cache_bytecode(home, sys.argv[1])

    from tspack_host.scripts.run import run

    run(sys.argv[2], sys.argv[3:])


if __name__ == "__main__":
    main()
