"""The values that have no counterpart in Python."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._errors import Error


class Value(_native.ValueBase):
    """A function, a type, a struct or any other value of an engine's, which it keeps alive.

    Calls, attributes, indices, len(), iteration and == mean what they do in the program, so indices start at 1.
    """

    __slots__ = ()

    def _apply(self, name: str, *others: object) -> Any:
        return self._engine._base(name)(self, *others)

    def _symbol(self, name: str) -> Any:
        return self._engine._base("Symbol")(name)

    def __repr__(self) -> str:
        try:
            return str(self._apply("repr"))
        except (Error, ValueError) as error:
            return f"<switchyard.Value: {getattr(error, 'message', error)}>"

    def __str__(self) -> str:
        return str(self._apply("string"))

    def __getattr__(self, name: str) -> Any:
        # Python, NumPy and notebooks look for their hooks among such names.
        if name.startswith("_") and name.endswith("_"):
            raise AttributeError(name)
        try:
            return self._apply("getproperty", self._symbol(name))
        except Error as error:
            if self._apply("hasproperty", self._symbol(name)):
                raise
            raise AttributeError(error.message) from None

    def __setattr__(self, name: str, value: object) -> None:
        self._apply("setproperty!", self._symbol(name), value)

    def __getitem__(self, index: object) -> Any:
        return self._apply("getindex", *(index if isinstance(index, tuple) else (index,)))

    def __setitem__(self, index: object, value: object) -> None:
        self._apply("setindex!", value, *(index if isinstance(index, tuple) else (index,)))

    def __len__(self) -> int:
        return int(self._apply("length"))

    def __bool__(self) -> bool:
        return True

    def __contains__(self, item: object) -> bool:
        return bool(self._engine._base("in")(item, self))

    def __iter__(self) -> Iterator[Any]:
        # The state must come back as it was, so it stays a Value.
        engine = self._engine
        iterate, getfield, same = engine._base("iterate"), engine._base("getfield"), engine._base("===")
        step = engine._hold(iterate, (self,))
        while not same(step, None):
            yield getfield(step, 1)
            step = engine._hold(iterate, (self, engine._hold(getfield, (step, 2))))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value) or other._engine is not self._engine:
            return NotImplemented
        return bool(self._apply("isequal", other))

    def __hash__(self) -> int:
        return hash(self._apply("hash"))

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("this value becomes an array only by a copy")
        items = self._apply("collect")
        if isinstance(items, Value):
            items = np.fromiter(items, object).reshape(items._apply("size"), order="F")
        return np.asarray(items, dtype)

    def __reduce__(self) -> str:
        raise TypeError("a Value belongs to its engine, and cannot be pickled or copied")
