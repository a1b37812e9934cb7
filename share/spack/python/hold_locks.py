"""Holds byte-range locks for tspack where its lock library does not run.

Each line of input is a JSON list: "lock", id, path, start, length, shared; or "downgrade", id; or
"unlock", id. A "lock" is answered by a line that says "held", "busy" or an error's name. The
locks end with the input, and so with tspack.

These locks belong to the process: they never conflict with each other, and closing any
descriptor of a file drops them all. So each file is opened once, and conflicts are found here.
"""

import errno
import fcntl
import json
import os
import sys
from typing import Dict, List, NamedTuple, Tuple

FileId = Tuple[int, int]
END_OF_ANY_FILE = 2**63


class Range(NamedTuple):
    file: FileId
    start: int
    end: int
    shared: bool


held: Dict[int, Range] = {}
descriptors: Dict[FileId, List[int]] = {}


def overlapping(wanted: Range) -> List[Range]:
    return sorted(
        other
        for other in held.values()
        if other.file == wanted.file and other.start < wanted.end and wanted.start < other.end
    )


def set_range(file: FileId, operation: int, start: int, end: int) -> None:
    length = 0 if end == END_OF_ANY_FILE else end - start
    fcntl.lockf(descriptors[file][0], operation, length, start)


def open_once(path: str) -> FileId:
    status = os.stat(path)
    if (status.st_dev, status.st_ino) not in descriptors:
        descriptor = os.open(path, os.O_RDWR if os.access(path, os.W_OK) else os.O_RDONLY)
        status = os.fstat(descriptor)
        descriptors.setdefault((status.st_dev, status.st_ino), []).append(descriptor)
    return status.st_dev, status.st_ino


def close_unused() -> None:
    for file in descriptors.keys() - {one.file for one in held.values()}:
        for descriptor in descriptors.pop(file):
            os.close(descriptor)


def lock(number: int, path: str, start: int, length: int, shared: bool) -> str:
    try:
        end = start + length if length else END_OF_ANY_FILE
        wanted = Range(open_once(path), start, end, shared)
        if any(not (shared and other.shared) for other in overlapping(wanted)):
            return "busy"
        kind = fcntl.LOCK_SH if shared else fcntl.LOCK_EX
        set_range(wanted.file, kind | fcntl.LOCK_NB, start, end)
    except OSError as error:
        # The last holder of a transient lock deletes its file.
        is_busy = error.errno in (errno.EAGAIN, errno.EACCES, errno.ENOENT)
        return "busy" if is_busy else errno.errorcode.get(error.errno or 0, "EIO")
    held[number] = wanted
    return "held"


def downgrade(number: int) -> None:
    own = held[number] = held[number]._replace(shared=True)
    set_range(own.file, fcntl.LOCK_SH | fcntl.LOCK_NB, own.start, own.end)


def unlock(number: int) -> None:
    own = held.pop(number)
    start = own.start
    for other in overlapping(own) + [own._replace(start=own.end)]:
        if start < other.start:
            set_range(own.file, fcntl.LOCK_UN, start, other.start)
        start = max(start, other.end)


for line in sys.stdin.buffer:
    verb, number, *rest = json.loads(line)
    if verb == "lock":
        path, start, length, shared = rest
        print(lock(number, path, int(start), length, shared), flush=True)
    elif verb == "downgrade":
        downgrade(number)
    else:
        unlock(number)
    close_unused()
