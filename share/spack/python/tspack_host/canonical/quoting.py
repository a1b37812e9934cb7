"""How the canonical text spells strings."""

import re
import unicodedata
from typing import List, Match, Sequence, Tuple

TRIPLE_QUOTES = ('"""', "'''")
ALL_QUOTES = ("'", '"', *TRIPLE_QUOTES)

_BEYOND_PLAIN_ASCII = re.compile(r"[^ -\[\]-~]")
_NAMED_ESCAPES = {"\\": r"\\", "\n": r"\n", "\r": r"\r", "\t": r"\t"}
_INVISIBLE_CATEGORIES = ("Cc", "Cf", "Co", "Cs", "Zl", "Zp", "Zs")


def _escape(match: Match[str]) -> str:
    """A character that this Python does not know yet is visible, as it will be to a newer one."""
    character = match.group()
    if character in _NAMED_ESCAPES:
        return _NAMED_ESCAPES[character]
    code = ord(character)
    is_reserved = code & 0xFFFE == 0xFFFE or 0xFDD0 <= code <= 0xFDEF
    if not is_reserved and unicodedata.category(character) not in _INVISIBLE_CATEGORIES:
        return character
    if code < 0x100:
        return f"\\x{code:02x}"
    return f"\\u{code:04x}" if code < 0x10000 else f"\\U{code:08x}"


def _escaped(text: str, verbatim: str = "") -> str:
    if not _BEYOND_PLAIN_ASCII.search(text):
        return text
    return _BEYOND_PLAIN_ASCII.sub(
        (lambda match: match.group() if match.group() in verbatim else _escape(match)), text
    )


def _in_single_quotes(text: str) -> str:
    return _escaped(text).replace("'", r"\'")


def quoted(text: str) -> str:
    """An ordinary string: in single quotes, unless double ones save an escape."""
    if "'" not in text:
        return f"'{_escaped(text)}'"
    if '"' not in text:
        return f'"{_escaped(text)}"'
    return f"'{_in_single_quotes(text)}'"


def _fit(text: str, keeps_layout: bool, quotes: Sequence[str]) -> Tuple[str, Sequence[str]]:
    """The text to put between quotes, and those of `quotes` that can enclose it, best first."""
    body = _escaped(text, "\n\t" if keeps_layout else "")
    usable = [q for q in quotes if q not in body and (len(q) == 3 or "\n" not in body)]
    if not usable:
        plain = quoted(text)
        return plain[1:-1], [q for q in quotes if q[0] == plain[0]][:1]
    apart = [quote for quote in usable if not body.endswith(quote[0])]
    if not apart:
        return f"{body[:-1]}\\{body[-1]}", usable
    return body, apart + [quote for quote in usable if quote not in apart]


def quoted_verbatim(text: str, quotes: Sequence[str] = ALL_QUOTES) -> str:
    """With line breaks and tabs as they are, and any quotes that avoid a backslash."""
    body, usable = _fit(text, True, quotes)
    return f"{usable[0]}{body}{usable[0]}" if usable else quoted(text)


def quoted_format(parts: Sequence[Tuple[str, bool]]) -> str:
    """An f-string. Each part is its text, and whether it is a `{field}`."""
    quotes: Sequence[str] = ALL_QUOTES
    bodies: List[str] = []
    for text, is_field in parts:
        body, quotes = _fit(text, is_field, quotes)
        if not quotes:
            return "f'''" + "".join(_in_single_quotes(text) for text, _ in parts) + "'''"
        bodies.append(body)
    return f"f{quotes[0]}{''.join(bodies)}{quotes[0]}"
