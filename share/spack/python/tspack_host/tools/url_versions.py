"""Finds the version in a download address, so that another can be put in its place."""

import re
from typing import Optional
from urllib.parse import urljoin

_EXTENSION = re.compile(r"(\.tar)?\.(gz|bz2?|xz|Z|tgz|tbz2?|txz|tar|TAR|zip|whl)$")

# Words that follow the version in a file name, and describe the file rather than the release.
_CONTENTS = "src(_0)?|[Ss]ources?|code|bin|binary|all|full|single|complete|dist|file|[Ii]nstall"
_FORMATS = "jar|run|sh|gem|rock|tar|dynamic|static|cpp|gtk|with[a-zA-Z_-]+"
_STATUS = "release|rel|stable|[Ff]inal|orig|public|oss|gpl|incubating|[Uu]niversal"
_MACHINES = (
    r"x86([_-]64)?|x64|amd64|ia32|i[356]86(_64)?|intel|64bit|ppc64(le)?|aarch64|armv?(7l|6l|64)?"
)
_SYSTEMS = (
    "[Ll]inux(_?64)?|LINUX|centos|[Uu]ni?x|[Ss]un[Oo][Ss]|[Mm]ac[Oo][Ss][Xx]?|[Oo][Ss][Xx]"
    "|[Dd]arwin(64)?|[Aa]pple|[Ww]in(dows|32|64)?|[Cc]ygwin(32|64)?|[Mm]ingw"
)
_WHEEL_TAGS = "-(py|cp)[23][^-]*-[^-]+-[^-]+"
_DESCRIPTION = re.compile(
    rf"([._-]?({_CONTENTS}|{_FORMATS}|{_STATUS}|{_MACHINES}|{_SYSTEMS}|\+))*({_WHEEL_TAGS})?$"
)

# From the surest sign of a version to the faintest.
_SHAPES = [
    re.compile(shape + "$")
    for shape in (
        r"^(?:v|V(?!\d+_))?(\d+(?:[._-][\w.-]*)?)",
        r"^[a-zA-Z+._-]+[._-]v?(\d[\d._-]*)",
        r"^[a-zA-Z+-]*(\d[\da-zA-Z-]*)",
        r"^[a-zA-Z+_]*(\d\w*)",
        r"^[a-zA-Z+]+(\d+\.\d[\da-zA-Z.-]*)",
        r"[_-][vVr]?(\d+(?:\.\w|_\d)[\w.+-]*)",
        r"^[a-zA-Z+.]+?\.?v?(\d+\.\d[\w.-]*)",
        r"[._-][vr]?(\d[\w.-]*)",
    )
]
_FOLDER = re.compile(r"/(?:[a-zA-Z]+-)?v?(\d[\w.-]*\d|\d)(?=/)")


def _version_in_name(name: str) -> Optional[str]:
    stem = _DESCRIPTION.sub("", _EXTENSION.sub("", name), count=1)
    matches = (shape.search(stem) for shape in _SHAPES)
    return next((match.group(1) for match in matches if match), None)


def version_in_url(url: str) -> Optional[str]:
    """Looks in the file name, then in the query, then in the folders."""
    path, _, query = url.partition("?")
    if re.search(r"(sourceforge|sf)\.net/", path):
        path = re.sub(r"/download$", "", path)
    values = [parameter.rpartition("=")[2] for parameter in reversed(query.split("&"))]
    for name in [path.rpartition("/")[2], *values]:
        found = _version_in_name(name)
        if found:
            return found
    folders = _FOLDER.findall(re.sub(r"^\w+://[^/]*", "", path))
    return folders[-1] if folders else None


def substitute_version_in_url(path: str, new_version: object) -> str:
    """Replaces the version wherever it occurs after the name of the host."""
    old = version_in_url(path)
    if old is None:
        return path
    start = len(re.findall(r"^(?:\w+://[^/]*)?", path)[0])
    return path[:start] + path[start:].replace(old, str(new_version))


def join_url(base: str, *components: str, resolve_href: bool = False) -> str:
    """With `resolve_href`, joins as a browser would: the last part of `base` is replaced."""
    scheme, separator, rest = base.rpartition("://")
    folder = rest if resolve_href or rest.endswith("/") else rest + "/"
    # urljoin only resolves against schemes that it knows.
    joined = urljoin(f"http://{folder}", "/".join(components))
    return scheme + separator + joined[len("http://") :] if joined.startswith("http:") else joined
