"""Which of an engine's plain types stands for which dtype."""

import itertools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ._value import Value

if TYPE_CHECKING:
    from ._engine import Engine

NUMBERS = {"b1": "Bool", "c8": "ComplexF32", "c16": "ComplexF64",
           **{f"i{size}": f"Int{8 * size}" for size in (1, 2, 4, 8)},
           **{f"u{size}": f"UInt{8 * size}" for size in (1, 2, 4, 8)},
           **{f"f{size}": f"Float{8 * size}" for size in (2, 4, 8)}}

# A dtype that was made from a struct says which in its metadata, by a number. A Value there would
# have an array that the engine holds keep the engine.
MARK = "switchyard"
marks = itertools.count()

MOST_REMEMBERED = 256


def fields_of(dtype: "np.dtype[Any]") -> "list[tuple[str, np.dtype[Any]]]":
    return [(name, dtype[name]) for name in dtype.names or ()]


def c_struct(fields: "list[tuple[str, np.dtype[Any]]]", metadata: dict[str, Any]) -> "np.dtype[Any]":
    make: Callable[..., "np.dtype[Any]"] = np.dtype  # whose stubs lack `metadata` in NumPy 1.24
    return make(fields, align=True, metadata=metadata)


def as_in_c(dtype: "np.dtype[Any]") -> "np.dtype[Any]":
    """The same numbers in the machine's byte order and at C's offsets."""
    if dtype.subdtype:
        return np.dtype((as_in_c(dtype.base), dtype.shape))
    if dtype.names:
        return c_struct([(name, as_in_c(field)) for name, field in fields_of(dtype)], dict(dtype.metadata or {}))
    if f"{dtype.kind}{dtype.itemsize}" not in NUMBERS:
        raise TypeError(f"Switchyard has no type for the dtype {dtype.name}")
    return dtype.newbyteorder("=")


class Dtypes:
    def __init__(self, engine: "Engine") -> None:
        self.engine = engine
        self.structs: dict[int, Value] = {}
        self.dtypes: dict[Value, "np.dtype[Any] | None"] = {}
        # By identity, since dtypes that differ in their marks are equal.
        self.types: dict[int, tuple["np.dtype[Any]", Value | None]] = {}

    def type_of(self, dtype: "np.dtype[Any]") -> Value | None:
        """None if the elements must first be laid out as_in_c()."""
        known = self.types.get(id(dtype))
        if not known:
            if len(self.types) >= MOST_REMEMBERED:
                self.types.clear()
            known = self.types[id(dtype)] = dtype, self.make_type(dtype) if as_in_c(dtype) == dtype else None
        return known[1]

    def make_type(self, dtype: "np.dtype[Any]") -> Value:
        made: Value
        named = self.structs.get(dtype.metadata.get(MARK, -1)) if dtype.metadata else None
        if dtype.subdtype:
            made = self.make_type(dtype.base)
            for extent in reversed(dtype.shape):
                made = self.engine._apply_type("NTuple", extent, made)
        elif not dtype.names:
            made = self.engine._base(NUMBERS[f"{dtype.kind}{dtype.itemsize}"])
        elif named and self.dtypes[named] == dtype:
            made = named
        else:
            types = self.engine._apply_type("Tuple", *(self.make_type(field) for _, field in fields_of(dtype)))
            made = self.engine._apply_type("NamedTuple", tuple(map(self.engine._base("Symbol"), dtype.names)), types)
        return made

    def dtype_of(self, plain: Value) -> "np.dtype[Any] | None":
        if plain not in self.dtypes:
            self.dtypes[plain] = self.make_dtype(plain)
        return self.dtypes[plain]

    def make_dtype(self, plain: Value) -> "np.dtype[Any] | None":
        for code, name in NUMBERS.items():
            if plain._apply("===", self.engine._base(name)):
                return np.dtype(code)
        types = plain._apply("fieldtypes") if plain._apply("isbitstype") else ()
        fields = [field for field in map(self.dtype_of, types) if field is not None]
        if not fields or len(fields) < len(types):
            return None
        names = plain._apply("fieldnames")
        if names[0] == 1 and len(set(types)) == 1:
            return np.dtype((fields[0].base, (len(fields), *fields[0].shape)))
        mark = next(marks)
        self.structs[mark] = plain
        labels = [f"f{name - 1}" if isinstance(name, int) else str(name) for name in names]
        dtype = c_struct(list(zip(labels, fields)), {MARK: mark})
        return dtype if dtype.itemsize == plain._apply("sizeof") else None
