"""An engine, as its users see it, and the choices that the extension leaves to it."""

import codecs
import os
import re
import sys
import threading
from collections.abc import Callable, Iterable
from typing import Any, Literal, NoReturn, TypeVar

import numpy as np

from . import _native
from ._convert import adapt, form_of
from ._dtypes import Dtypes
from ._errors import Cancelled, Error, Facts, decode, make_error
from ._report import Report
from ._value import Value

Path = str | os.PathLike[str]
Type = Value | str | type
Body = TypeVar("Body", bound=Callable[..., object])

# In the order of sy_jit_level, from 1, and of sy_include_scope.
JIT_LEVELS = ("off", "quick", "balanced", "full")
INCLUDE_SCOPES = ("anywhere", "load_path", "nowhere")

PYTHONS_TYPES = {bool: "Bool", int: "Int64", float: "Float64", complex: "ComplexF64", str: "AbstractString",
                 tuple: "Tuple", np.ndarray: "AbstractArray", object: "Any", type(None): "Nothing"}


def choose(option: str, choice: str, choices: tuple[str, ...]) -> int:
    if choice not in choices:
        raise ValueError(f"{option} must be one of {', '.join(choices)}, not {choice!r}")
    return choices.index(choice)


class Engine(_native.EngineBase):
    """Runs programs, and shares nothing with any other engine. Any thread may use it."""

    def __init__(self, *, memory_limit: int = 0, jit: Literal["off", "quick", "balanced", "full"] = "balanced",
                 inspect: bool = False, load_path: Path | Iterable[Path] = (),
                 include_scope: Literal["anywhere", "load_path", "nowhere"] = "anywhere",
                 allow_files: bool = False, allow_environment: bool = False, allow_native: bool = False,
                 allow_threads: bool = False, blas_library: Path | None = None) -> None:
        if not 0 <= memory_limit <= sys.maxsize:
            raise ValueError(f"memory_limit must be a number of bytes, not {memory_limit}")
        folders = [load_path] if isinstance(load_path, (str, os.PathLike)) else load_path
        joined = ":".join(os.fspath(folder) for folder in folders)
        self._open(memory_limit, 1 + choose("jit", jit, JIT_LEVELS), inspect, joined or None,
                   choose("include_scope", include_scope, INCLUDE_SCOPES), allow_files, allow_environment,
                   allow_native, allow_threads, None if blas_library is None else os.fspath(blas_library))
        self._dtypes = Dtypes(self)
        self._decoders = [codecs.getincrementaldecoder("utf-8")("replace") for _ in range(2)]
        self._handed = threading.local()

    def __enter__(self) -> "Engine":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def eval(self, code: str, name: str = "eval") -> Any:
        """Runs source text in Main, and gives its last value. `name` stands for it in traces."""
        if not isinstance(code, str):
            raise TypeError(f"the code must be a str, not {type(code).__qualname__}")
        return self._load(code, os.fsencode(name), False)

    def load(self, path: Path) -> Any:
        """Runs a file in Main."""
        return self._load(None, os.fsencode(path), False)

    def reload(self, path: Path, code: str | None = None) -> Any:
        """Runs a file, or `code` under its name, in place of what it defined before. An error changes nothing."""
        return self._load(code, os.fsencode(path), True)

    def __getitem__(self, name: str) -> Any:
        """A global of Main, or of another module as in "Base.Iterators.take"."""
        return self._get(name, True)

    def __setitem__(self, name: str, value: object) -> None:
        self._set(name, value)

    def dtype(self, plain: Type) -> "np.dtype[Any]":
        """The dtype of a number or a plain struct. The program sees arrays of it as arrays of that type."""
        dtype = self._dtypes.dtype_of(self._type(plain))
        if dtype is None:
            raise TypeError(f"NumPy has no dtype for {plain}")
        return dtype

    def add_method(self, function: Value | str, types: Iterable[Type], body: Callable[..., object]) -> Value:
        """Makes `body` the method for these types, and gives the Method. A name is declared if need be."""
        if not callable(body):
            raise TypeError(f"a method must be callable, unlike {type(body).__qualname__}")
        parameters = tuple(map(self._type, types))
        return self._add_method(self._declare(function) if isinstance(function, str) else function, parameters, body)

    def method(self, function: Value | str, *types: Type) -> Callable[[Body], Body]:
        """add_method(), as a decorator."""
        def add(body: Body) -> Body:
            self.add_method(function, types, body)
            return body
        return add

    def ufunc(self, function: Value | str, signature: str, *more: str) -> np.ufunc:
        """A ufunc with a loop for each signature, such as "dd->d". NumPy takes the first that is safe."""
        shapes, types = set(), bytearray()
        for each in signature, *more:
            match = re.fullmatch(r"([?bBhHiIlLqQefdFD]+)->([?bBhHiIlLqQefdFD]+)", each)
            if not match:
                raise ValueError(f"a signature has the codes of numeric dtypes, as in 'dd->d', unlike {each!r}")
            shapes.add((len(match[1]), len(match[2])))
            types.extend(np.dtype(code).num for code in match[1] + match[2])
        if len(shapes) > 1:
            raise ValueError("the signatures differ in their numbers of inputs or outputs")
        return self._make_ufunc(self._function(function), str(function), bytes(types), *shapes.pop())

    def low_level_callable(self, function: Value | str, signature: str = "double (double)") -> Any:
        """A scipy.LowLevelCallable, with a signature from SciPy's manual. Its user data may be left out."""
        from scipy import LowLevelCallable  # type: ignore[import]
        words = [word for word in re.findall(r"\w+|\S", signature.replace("npy_intp", "intptr_t"))
                 if word in ("double", "int", "intptr_t", "void") or not word.isidentifier()]
        spaced = " ".join(words).replace("( ", "(").replace(" ,", ",").removesuffix(" )").removesuffix(", void *")
        return LowLevelCallable(self._make_callback(self._function(function), spaced + ", void *)"))

    def inspect(self, call: str | None = None, *, why: str | None = None, listings: bool = False) -> Report:
        """What was compiled and what keeps it slow, if the engine has `inspect`. `call` and `why` are calls as text."""
        return Report(*map(decode, self._report(call, why, listings)))

    # The package defines nothing in an engine, where the inspector would show it. It only calls Base.

    def _base(self, name: str) -> Any:
        return self._get(f"Base.{name}", False)

    def _apply_type(self, head: str, *parameters: object) -> Value:
        return self._hold(self._get("Core.apply_type", False), (self._base(head), *parameters))

    def _function(self, function: Value | str) -> Value:
        found: Value = self._get(function, False) if isinstance(function, str) else function
        return found

    def _type(self, given: Type) -> Value:
        if isinstance(given, type) and issubclass(given, np.generic):
            return self._dtypes.make_type(np.dtype(given))
        name = PYTHONS_TYPES.get(given) if isinstance(given, type) else given
        if name is None:
            raise TypeError(f"Switchyard has no type for {given}")
        found: Value = self.eval(name) if isinstance(name, str) else name
        return found

    # The extension calls the rest.

    def _adapt(self, given: object) -> object:
        return adapt(self, given)

    def _element_type(self, dtype: "np.dtype[Any]") -> Value | None:
        return self._dtypes.type_of(dtype)

    def _form(self, given: Value) -> object:
        return form_of(self, given)

    def _print(self, stream: int, text: bytes) -> None:
        file = (sys.stdout, sys.stderr)[stream - 1]
        if file is not None:
            file.write(self._decoders[stream - 1].decode(text))

    def _hand_over(self, exception: BaseException) -> bytes:
        """The program gets a message. The exception waits, in case that error comes back out."""
        message = exception.message if isinstance(exception, Error) else f"{type(exception).__name__}: {exception}"
        text = message.replace("\0", "\\0").encode(errors="replace")
        self._handed.error = decode(text), exception
        return text

    def _raise(self, facts: Facts) -> NoReturn:
        error = make_error(facts)
        message, cause = vars(self._handed).pop("error", (None, None))
        if cause is None or (message != error.message and not isinstance(error, Cancelled)):
            raise error
        if isinstance(cause, Exception):
            raise error from cause
        raise cause
