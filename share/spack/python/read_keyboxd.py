"""Prints each OpenPGP key of GnuPG's pubring.db as a line of hexadecimal digits."""

import sqlite3
import sys
from pathlib import Path

try:
    database = sqlite3.connect(Path(sys.argv[1]).resolve().as_uri() + "?mode=ro", uri=True)
    for (key,) in database.execute("SELECT keyblob FROM pubkey WHERE type = 1 AND NOT ephemeral"):
        print(key.hex())
except sqlite3.Error as error:
    sys.exit(str(error))
