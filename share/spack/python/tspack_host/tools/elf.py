"""The little that recipes read and change in ELF files. tspack does the reading."""

import os
from typing import BinaryIO, Optional, Tuple

from ..channel import ask
from ..errors import SpackError


class ElfParsingError(SpackError):
    """The file is not a well-formed ELF file."""


def _bytes(text: Optional[str]) -> Optional[bytes]:
    return None if text is None else text.encode("latin-1")


class ElfFile:
    def __init__(self, path: str) -> None:
        try:
            facts = ask("describeElf", os.path.abspath(path))
        except SpackError as error:
            raise ElfParsingError(str(error)) from None
        self.is_64_bit: bool = facts["wide"]
        self.is_little_endian = not facts["bigEndian"]
        self.machine: int = facts["machine"]
        self.has_pt_dynamic: bool = facts["isDynamic"]
        self.has_pt_interp = "interpreter" in facts
        self.pt_interp_str = _bytes(facts.get("interpreter")) or b""
        self.dt_needed_strs = [name.encode("latin-1") for name in facts["needed"]]
        self.dt_soname_str = _bytes(facts.get("soname"))
        self.dt_rpath_str = _bytes(facts.get("searchPath"))
        self.has_needed = bool(self.dt_needed_strs)
        self.has_soname = self.dt_soname_str is not None
        self.has_rpath = self.dt_rpath_str is not None


def parse_elf(
    f: BinaryIO, interpreter: bool = False, dynamic_section: bool = False, only_header: bool = False
) -> ElfFile:
    f.flush()
    return ElfFile(f.name)


def delete_needed_from_elf(f: BinaryIO, elf: ElfFile, needed: bytes) -> None:
    f.flush()
    ask("dropNeeded", os.path.abspath(f.name), needed.decode("latin-1"))


def delete_rpath(path: str) -> None:
    ask("dropSearchPaths", os.path.abspath(path))


def get_elf_compat(path: str) -> Tuple[bool, bool, int]:
    """Equal for files that can be linked together."""
    elf = ElfFile(path)
    return elf.is_64_bit, elf.is_little_endian, elf.machine
