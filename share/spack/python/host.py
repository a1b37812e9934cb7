"""Runs Python recipes for tspack. Usage: host.py CACHE_DIRECTORY; see tspack_host/channel.py."""

import os
import sys


def main() -> None:
    # Neither tspack's own files nor a user's repository may be written to.
    sys.dont_write_bytecode = True
    home = os.path.dirname(os.path.abspath(__file__))
    sys.path.insert(0, home)

    from tspack_host.bytecode import cache_bytecode

    cache_bytecode(home, sys.argv[1])

    from tspack_host.server import serve

    serve()


if __name__ == "__main__":
    main()
