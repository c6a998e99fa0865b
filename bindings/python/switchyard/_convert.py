"""The conversions that are not worth writing in C, in both directions."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._dtypes import as_in_c
from ._value import Value

if TYPE_CHECKING:
    from ._engine import Engine


def to_tuple(value: Value) -> tuple[object, ...]:
    return tuple(value._apply("getfield", i + 1) for i in range(value._apply("nfields")))


def to_text(value: Value) -> object:
    return value._engine._base("sprint")(value._engine._base("print"), value)


def to_integer(value: Value) -> int:
    return int(value._engine._base("string")(value, base=16), 16)


# For the first of these that a type is below, what converts its values. The extension reads a str or a complex.
FORMS: dict[str, Callable[[Value], object] | type | None] = {
    "Function": None,
    "String": str,
    "ComplexF64": complex,
    "Tuple": to_tuple,
    "AbstractString": to_text,
    "Char": to_text,
    "Float16": lambda value: value._apply("Float64"),
    "ComplexF32": lambda value: value._apply("ComplexF64"),
    "BitArray": lambda value: value._apply("Array"),
    "AbstractRange": None,
}


def form_of(engine: "Engine", given: Value) -> object:
    """One of FORMS, the dtype of an array's elements, or None for a type whose values stay Values."""
    for name, form in FORMS.items():
        if given._apply("<:", engine._base(name)):
            return form
    if given._apply("<:", engine._base("AbstractArray")):
        return engine._dtypes.dtype_of(given._apply("eltype"))
    is_integer = given._apply("<:", engine._base("Integer")) and str(given) in ("Int128", "UInt128", "BigInt")
    return to_integer if is_integer else None


def copy_as_in_c(array: NDArray[Any]) -> NDArray[Any]:
    """The copy is read-only, so that a write which would be lost is an error."""
    copy = np.zeros_like(array, as_in_c(array.dtype))
    copy[...] = array
    copy.flags.writeable = False
    return copy


def adapt_list(engine: "Engine", items: list[object]) -> object:
    kinds = set(map(type, items))
    if kinds in ({float}, {complex}, {bool}, {int}):
        array = np.array(items)
        if kinds != {int} or array.dtype == np.int64:
            return array
    return engine._hold(engine._base("vect"), tuple(items))


def adapt(engine: "Engine", given: object) -> object:
    """Something that the extension can pass, in place of an object that it cannot."""
    if type(given) is np.ndarray:
        return copy_as_in_c(given)
    if isinstance(given, int):
        return engine._hold(engine._base("parse"), (engine._base("Int128" if given.bit_length() < 128 else "BigInt"),
                                                    hex(given)))
    if isinstance(given, tuple):
        return engine._hold(engine._base("tuple"), given)
    if isinstance(given, list):
        return adapt_list(engine, given)
    if isinstance(given, Mapping):
        return engine._base("Dict")(engine._base("zip")(list(given.keys()), list(given.values())))
    if isinstance(given, range):
        ends = (given.start, given.stop - 1) if given.step == 1 else \
            (given.start, given.step, given.stop - (1 if given.step > 0 else -1))
        return engine._base(":")(*ends)
    if isinstance(given, Fraction):
        return engine._base("//")(given.numerator, given.denominator)
    if isinstance(given, np.ma.MaskedArray):
        raise TypeError("Switchyard has no type for a MaskedArray: pass its filled() or compressed()")
    if hasattr(given, "__array__") and not isinstance(given, (type, bytes)):
        return np.asarray(given)
    if callable(given):
        function = engine._declare(None)
        engine.add_method(function, ["Vararg{Any}"], given)
        return function
    try:
        return np.asarray(memoryview(given))  # type: ignore[arg-type]
    except TypeError:
        raise TypeError(f"Switchyard has no type for a Python {type(given).__qualname__}") from None
