"""Lists of libraries and headers, and the compiler flags that they make."""

import os
import re
from typing import Any, Callable, Iterable, Iterator, List, Optional, Sequence, Union

from .language import dedupe

library_extensions = ["a", "la", "so", "tbd", "dylib"]


class FileList(Sequence[str]):
    def __init__(self, files: Union[str, Iterable[str]]) -> None:
        self.files = list(dedupe([files] if isinstance(files, str) else files))

    def _distinct(self, part_of: Callable[[str], str]) -> List[str]:
        return [part for part in dedupe(map(part_of, self)) if part]

    @property
    def directories(self) -> List[str]:
        return self._distinct(os.path.dirname)

    @property
    def basenames(self) -> List[str]:
        return self._distinct(os.path.basename)

    def joined(self, separator: str = " ") -> str:
        return separator.join(self.files)

    def __getitem__(self, index: Any) -> Any:
        return type(self)(self.files[index]) if isinstance(index, slice) else self.files[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self.files)

    def __len__(self) -> int:
        return len(self.files)

    def __add__(self, other: Iterable[str]) -> "FileList":
        return type(self)([*self, *other])

    # Recipes rely on the libraries staying first when they are added to a plain list.
    __radd__ = __add__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FileList) and self.files == other.files

    def __str__(self) -> str:
        return self.joined()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.files})"


class LibraryList(FileList):
    @property
    def libraries(self) -> List[str]:
        return self.files

    @property
    def names(self) -> List[str]:
        """As the linker's -l takes them."""
        decoration = re.compile(r"^lib|\.(?:dylib|so|a|tbd)(?:\.[\d.]+)?$")
        return list(dedupe(decoration.sub("", name) for name in self.basenames))

    @property
    def search_flags(self) -> str:
        return " ".join(f"-L{folder}" for folder in self.directories)

    @property
    def link_flags(self) -> str:
        return " ".join(f"-l{name}" for name in self.names)

    @property
    def ld_flags(self) -> str:
        return f"{self.search_flags} {self.link_flags}"


class HeaderList(FileList):
    def __init__(self, files: Union[str, Iterable[str]]) -> None:
        super().__init__(files)
        self._macros: List[str] = []
        self._chosen_directories: Optional[List[str]] = None

    @property
    def headers(self) -> List[str]:
        return self.files

    @property
    def directories(self) -> List[str]:
        """Unless the recipe says otherwise, include/a/b.h is meant to be included as a/b.h."""
        if self._chosen_directories is not None:
            return self._chosen_directories
        return list(dedupe(re.sub(r"(?<=/include)/.*", "", each) for each in super().directories))

    @directories.setter
    def directories(self, value: Union[None, str, Iterable[str]]) -> None:
        folders = [value] if isinstance(value, str) else value or ()
        self._chosen_directories = [os.path.normpath(folder) for folder in folders]

    @property
    def names(self) -> List[str]:
        return list(dedupe(os.path.splitext(name)[0] for name in self.basenames))

    @property
    def include_flags(self) -> str:
        return " ".join(f"-I{folder}" for folder in self.directories)

    def add_macro(self, macro: str) -> None:
        self._macros.append(macro)

    @property
    def macro_definitions(self) -> str:
        return " ".join(self._macros)

    @property
    def cpp_flags(self) -> str:
        return " ".join([self.include_flags, *self._macros])
