"""A program's errors as exceptions."""

from typing import Any, NamedTuple


class Frame(NamedTuple):
    function: str
    file: str
    line: int
    column: int


class Error(Exception):
    """What a program threw and did not catch. str() gives the message and the program's trace."""

    type: str = ""  # the name of the exception's type, such as "DomainError"
    message: str = ""
    file: str = ""
    line: int = 0
    column: int = 0
    frames: tuple[Frame, ...] = ()  # innermost first
    value: Any = None  # what was thrown

    def __reduce__(self) -> tuple[Any, ...]:
        """The value stays behind, since it belongs to an engine."""
        return self.__class__, self.args, {**vars(self), "value": None}


class ParseError(Error):
    """Source text was refused."""


class MethodError(Error, TypeError):
    """No method takes a call's arguments, or several do and none is preferred."""


class StackOverflow(Error, RecursionError):
    """The thread's stack is nearly used up."""


class OutOfMemory(Error, MemoryError):
    """The engine's memory limit is reached, or the system has no more."""


class Cancelled(Error):
    """Engine.cancel() ended the call."""


class Exit(Error):
    """The program called exit(), which ends only the call."""

    code: int = 0


Facts = tuple[int, int, bytes, bytes, bytes, tuple[bytes, int, int], list[tuple[bytes, bytes, int, int]], object]

# By sy_status.
CLASSES = {2: ParseError, 3: MethodError, 4: MethodError, 6: StackOverflow, 7: OutOfMemory, 8: Cancelled, 9: Exit}


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def make_error(facts: Facts) -> Error:
    status, exit_code, name, message, report, (file, line, column), frames, value = facts
    error = CLASSES.get(status, Error)(decode(report).removeprefix("ERROR: ").rstrip())
    error.type, error.message, error.value = decode(name), decode(message), value
    error.file, error.line, error.column = decode(file), line, column
    error.frames = tuple(Frame(decode(function), decode(path), *place) for function, path, *place in frames)
    if isinstance(error, Exit):
        error.code = exit_code
    return error
