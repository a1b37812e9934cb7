"""What a recipe's `fetcher` can return, to choose its sources by more than the version."""

from typing import Any, Dict, Optional


class FetchStrategy:
    """Holds the arguments that `version` would take. tspack does the fetching."""

    def __init__(
        self, url: Optional[str] = None, checksum: Optional[str] = None, **arguments: Any
    ) -> None:
        given = {"url": url, "checksum": checksum, **arguments}
        self.arguments = {key: value for key, value in given.items() if value is not None}


#: By their names in `spack.fetch_strategy`. The arguments tell the kinds apart.
FETCHERS: Dict[str, object] = {
    **{f"{kind}FetchStrategy": FetchStrategy for kind in ("", "URL", "Git", "Hg", "Svn", "Cvs")},
    "from_kwargs": FetchStrategy,
    # A recipe that defines a fetcher with these can be read, and fails only if it uses it.
    **dict.fromkeys(["fetcher", "_needs_stage"], lambda decorated: decorated),
}
