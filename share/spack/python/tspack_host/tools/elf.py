"""The little that recipes read and change in ELF files: their dynamic section."""

import struct
from typing import BinaryIO, Callable, List, Optional, Tuple

from ..errors import SpackError

_LOADED, _DYNAMIC, _INTERPRETER = 1, 2, 3
_NEEDED, _STRINGS, _SONAME, _RPATH, _RUNPATH = 1, 5, 14, 15, 29


class ElfParsingError(SpackError):
    """The file is not a well-formed ELF file."""


class ElfFile:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        file.seek(0)
        identity = file.read(16)
        if len(identity) < 16 or identity[:4] != b"\x7fELF":
            raise ElfParsingError("not an ELF file")
        self.is_64_bit = identity[4] == 2
        self.is_little_endian = identity[5] == 1
        self.machine = self._read(18, "H")[0]
        self._entry_layout = "qQ" if self.is_64_bit else "iI"

        segments = self._segments()
        places = {kind: (offset, size) for kind, offset, _, size in segments}
        self.has_pt_interp, self.has_pt_dynamic = _INTERPRETER in places, _DYNAMIC in places
        self.pt_interp_str = self._text(places[_INTERPRETER][0]) if self.has_pt_interp else b""
        self._table, size = places.get(_DYNAMIC, (0, 0))
        step = 16 if self.is_64_bit else 8
        self._entries = [
            self._read(offset, self._entry_layout)
            for offset in range(self._table, self._table + size, step)
        ]
        address = next((value for tag, value in self._entries if tag == _STRINGS), 0)
        self._strings = sum(
            offset + address - start
            for kind, offset, start, length in segments
            if kind == _LOADED and start <= address < start + length
        )

        self.dt_needed_strs = self._texts(_NEEDED)
        self.dt_soname_str: Optional[bytes] = next(iter(self._texts(_SONAME)), None)
        self.dt_rpath_str: Optional[bytes] = next(iter(self._texts(_RUNPATH, _RPATH)), None)
        self.has_needed = bool(self.dt_needed_strs)
        self.has_soname = self.dt_soname_str is not None
        self.has_rpath = self.dt_rpath_str is not None

    def _format(self, layout: str) -> struct.Struct:
        return struct.Struct(("<" if self.is_little_endian else ">") + layout)

    def _read(self, offset: int, layout: str) -> Tuple[int, ...]:
        self._file.seek(offset)
        try:
            return self._format(layout).unpack(self._file.read(self._format(layout).size))
        except struct.error:
            raise ElfParsingError("the ELF file is cut short") from None

    def _segments(self) -> List[Tuple[int, ...]]:
        """The kind, file offset, address and size of each."""
        table, size, count = (
            self._read(32, "Q14xHH") if self.is_64_bit else self._read(28, "I10xHH")
        )
        layout = "I4xQQ8xQ" if self.is_64_bit else "III4xI"
        return [self._read(table + size * index, layout) for index in range(count)]

    def _text(self, offset: int) -> bytes:
        self._file.seek(offset)
        return b"".join(iter(lambda: self._file.read(1) or b"\0", b"\0"))

    def _texts(self, *tags: int) -> List[bytes]:
        return [self._text(self._strings + value) for tag, value in self._entries if tag in tags]

    def drop_entries(self, tags: Tuple[int, ...], unwanted: Callable[[bytes], bool]) -> None:
        kept = [
            (tag, value)
            for tag, value in self._entries
            if tag not in tags or not unwanted(self._text(self._strings + value))
        ]
        self._entries = [*kept, *[(0, 0)] * (len(self._entries) - len(kept))]
        self._file.seek(self._table)
        for entry in self._entries:
            self._file.write(self._format(self._entry_layout).pack(*entry))


def parse_elf(
    f: BinaryIO, interpreter: bool = False, dynamic_section: bool = False, only_header: bool = False
) -> ElfFile:
    return ElfFile(f)


def delete_needed_from_elf(f: BinaryIO, elf: ElfFile, needed: bytes) -> None:
    ElfFile(f).drop_entries((_NEEDED,), lambda name: name == needed)


def delete_rpath(path: str) -> None:
    with open(path, "rb+") as file:
        ElfFile(file).drop_entries((_RPATH, _RUNPATH), lambda _: True)


def get_elf_compat(path: str) -> Tuple[bool, bool, int]:
    """Equal for files that can be linked together."""
    with open(path, "rb") as file:
        elf = ElfFile(file)
    return elf.is_64_bit, elf.is_little_endian, elf.machine
