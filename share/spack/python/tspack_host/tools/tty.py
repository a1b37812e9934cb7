"""Messages from recipes."""

from ..channel import ask
from ..errors import InstallError
from ..setting import setting


def _text(message: object, *details: object) -> str:
    return "\n  ".join(str(each) for each in (message, *details))


def msg(message: object, *details: object, **style: object) -> None:
    print("==>", _text(message, *details), flush=True)


info = msg


def debug(message: object, *details: object, **style: object) -> None:
    if setting.has_log:
        msg(message, *details)


verbose = debug


def warn(message: object, *details: object, **style: object) -> None:
    if setting.has_log:
        msg(f"Warning: {message}", *details)
    else:
        ask("warn", _text(message, *details))


def error(message: object, *details: object, **style: object) -> None:
    if setting.has_log:
        msg(f"Error: {message}", *details)
    else:
        warn(message, *details)


def die(message: object, *details: object, **style: object) -> None:
    raise InstallError(_text(message, *details))
