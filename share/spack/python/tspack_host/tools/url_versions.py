"""Finds the version in a download address, so that another can be put in its place."""

import re
from typing import Optional
from urllib.parse import urljoin

from ..channel import ask_once


def version_in_url(url: str) -> Optional[str]:
    found: Optional[str] = ask_once("versionInUrl", url)
    return found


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
