"""JSON and YAML, to and from a text or a stream, as Spack's helpers take either."""

import json
from typing import Any, Optional, TextIO, Union

from ..channel import ask

Source = Union[str, TextIO]


def _text_of(source: Source) -> str:
    return source if isinstance(source, str) else source.read()


def _deliver(text: str, stream: Optional[TextIO]) -> Optional[str]:
    if stream is None:
        return text
    stream.write(text)
    return None


def load_json(source: Source) -> Any:
    return json.loads(_text_of(source))


def dump_json(data: object, stream: Optional[TextIO] = None) -> Optional[str]:
    return _deliver(json.dumps(data, separators=(",", ":")), stream)


def load_yaml(source: Source) -> Any:
    return ask("loadYaml", _text_of(source))


def dump_yaml(data: object, stream: Optional[TextIO] = None, **style: object) -> Optional[str]:
    return _deliver(ask("dumpYaml", data), stream)
