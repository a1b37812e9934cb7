"""Keeps compiled modules in tspack's cache instead of beside their sources."""

import marshal
import os
import sys
from importlib.machinery import FileFinder, SourceFileLoader
from types import CodeType
from typing import Optional


class CachingLoader(SourceFileLoader):
    #: None compiles afresh each time, which is faster for files that are read only once.
    directory: Optional[str] = None

    def get_code(self, fullname: str) -> CodeType:
        if self.directory is None:
            return self._compile()
        status = os.stat(self.path)
        stamp = (status.st_mtime_ns, status.st_ctime_ns, status.st_size)
        entry = os.path.join(self.directory, os.path.abspath(self.path).lstrip(os.sep) + "c")
        try:
            with open(entry, "rb") as file:
                stored_stamp, code = marshal.loads(file.read())
            if stored_stamp == stamp and isinstance(code, CodeType):
                return code
        except (OSError, EOFError, ValueError, TypeError):
            pass
        compiled = self._compile()
        _store(entry, marshal.dumps((stamp, compiled)))
        return compiled

    def _compile(self) -> CodeType:
        code: CodeType = compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)
        return code


def _store(entry: str, data: bytes) -> None:
    temporary = f"{entry}.{os.uname().nodename}.{os.getpid()}"
    try:
        os.makedirs(os.path.dirname(entry), exist_ok=True)
        with open(temporary, "wb") as file:
            file.write(data)
        os.replace(temporary, entry)
    except OSError:
        pass  # A cache that cannot be written only costs time.


def cache_bytecode(home: str, cache_directory: str) -> None:
    """Has the modules below `home` loaded through the cache from now on."""
    CachingLoader.directory = os.path.join(cache_directory, str(sys.implementation.cache_tag))

    def find_in(folder: str) -> FileFinder:
        if not (folder + os.sep).startswith(home + os.sep):
            raise ImportError(folder)
        return FileFinder(folder, (CachingLoader, [".py"]))

    sys.path_hooks.insert(0, find_in)
    sys.path_importer_cache.pop(home, None)
