"""Where each version of a package is downloaded from."""

from typing import Any, Dict, List, Optional

from ..errors import SpackError
from ..model.version import Version
from ..tools.language import dedupe
from ..tools.url_versions import substitute_version_in_url, version_in_url


class Downloadable:
    spec: Any
    versions: Any
    homepage: Any
    list_url: Any = None
    list_depth = 0
    manual_download = False
    fetch_options: Dict[str, object] = {}

    @property
    def download_instr(self) -> str:
        where = f" from {self.homepage}" if self.homepage else ""
        return f"The sources of {self.spec.name} must be downloaded by hand{where}."

    def url_version(self, version: Version) -> object:
        """How the version is spelt in addresses."""
        return version

    @classmethod
    def version_urls(cls) -> Dict[Version, str]:
        """The addresses that single versions declare, oldest version first."""
        declared = {
            v: arguments["url"] for v, arguments in cls.versions.items() if "url" in arguments
        }
        return {version: declared[version] for version in sorted(declared)}

    def nearest_url(self, version: Version) -> Optional[str]:
        """That of the newest version up to this one; failing that, of the oldest."""
        urls = self.version_urls()
        earlier = [url for each, url in urls.items() if each <= version]
        return next(iter(earlier[-1:] or urls.values()), None)

    def _derived_urls(self, version: Version) -> List[str]:
        examples = [url for url in (getattr(self, "url", None), *getattr(self, "urls", ())) if url]
        usable = [url for url in examples if version_in_url(url)] or examples[:1]
        spelling = self.url_version(version)
        fallback = [] if usable else filter(None, [self.nearest_url(version)])
        return [substitute_version_in_url(url, spelling) for url in (*usable, *fallback)]

    def _own_url(self, version: Version) -> List[str]:
        url = self.versions.get(version, {}).get("url")
        return [url] if url else []

    def url_for_version(self, version: Version) -> Optional[str]:
        version = Version(version)
        for url in self._own_url(version) or self._derived_urls(version):
            return url
        raise SpackError(f"The recipe of {self.spec.name} has no url for version {version}")

    def all_urls_for_version(self, version: Version) -> List[str]:
        """The best first."""
        version = Version(version)
        own = self._own_url(version)
        if own:
            return own
        chosen = self.url_for_version(version)
        return list(dedupe(filter(None, [chosen, *self._derived_urls(version)])))
