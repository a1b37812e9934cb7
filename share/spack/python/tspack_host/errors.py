"""The exceptions that recipes raise and catch."""

from typing import Optional


class SpackError(Exception):
    def __init__(self, message: object = "", long_message: Optional[str] = None) -> None:
        super().__init__(message)
        self.message = str(message)
        self.long_message = long_message

    def __str__(self) -> str:
        return f"{self.message}\n{self.long_message}" if self.long_message else self.message


class InstallError(SpackError):
    def __init__(
        self, message: object = "", long_msg: Optional[str] = None, pkg: object = None
    ) -> None:
        super().__init__(message, long_msg)
        self.pkg = pkg


class CompilerError(SpackError):
    """A compiler lacks something that the build needs."""


class NoCompilerError(CompilerError):
    """A recipe asks about a compiler that it does not depend on."""


class DirectiveError(SpackError):
    """A directive was given arguments that make no sense."""


class NoHeadersError(SpackError):
    """A package's headers are not where they should be."""


class NoLibrariesError(SpackError):
    """A package's libraries are not where they should be."""


class NoSuchMethodError(SpackError):
    """None of the `@when` definitions of a method applies."""


class ProcessError(SpackError):
    """A command could not be started, or failed."""


class ProcessTimeoutError(ProcessError):
    """A command took longer than it was allowed to."""


class CommandNotFoundError(SpackError):
    """A required command is not on the search path."""


class SpecError(SpackError):
    """A spec is not acceptable."""


class InvalidSpecDetected(SpackError):
    """What was detected is not a usable installation."""


class UnsupportedError(SpackError):
    """The recipe uses a part of Spack that tspack does not have."""


class SkipTest(Exception):
    """A test does not apply to this installation."""
