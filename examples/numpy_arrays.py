"""Calls generic functions on NumPy arrays through ctypes. No array is copied, in either direction.

usage: numpy_arrays.py [PATH OF libswitchyard.so]
"""

import ctypes as c
import sys

import numpy as np

library = c.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libswitchyard.so")

ELEMENT_TYPES = {"Float64": np.float64, "Float32": np.float32, "Int64": np.int64, "Int32": np.int32}


class Value(c.Structure):
    _fields_ = [("kind", c.c_uint32), ("engine_tag", c.c_uint32), ("bits", c.c_uint64)]


class Error(c.Structure):
    """The leading fields of sy_error."""

    _fields_ = [("status", c.c_int), ("exit_code", c.c_int), ("type", c.c_char_p), ("message", c.c_char_p)]


class ArrayContents(c.Structure):
    _fields_ = [
        ("size", c.c_size_t),
        ("element_type", Value),
        ("element_size", c.c_size_t),
        ("data", c.c_void_p),
        ("length", c.c_int64),
        ("dimensions", c.POINTER(c.c_int64)),
        ("rank", c.c_size_t),
    ]


library.sy_error_last.restype = c.POINTER(Error)


class Engine:
    """Values, and the arrays that share their memory, last until close()."""

    def __init__(self) -> None:
        self.handle = c.c_void_p()
        self.wrapped: list[np.ndarray] = []
        if library.sy_engine_open(None, c.byref(self.handle)) != 0:
            raise MemoryError("cannot open an engine")

    def close(self) -> None:
        library.sy_engine_close(self.handle)

    def check(self, status: int) -> None:
        if status != 0:
            raise RuntimeError(library.sy_error_last(self.handle).contents.message.decode())

    def value_from(self, name: str, *arguments: object) -> Value:
        result = Value()
        self.check(getattr(library, name)(self.handle, *arguments, c.byref(result)))
        return result

    def evaluate(self, code: str) -> Value:
        return self.value_from("sy_engine_evaluate", code.encode())

    def lookup(self, name: str) -> Value:
        return self.value_from("sy_global_get", name.encode())

    def wrap(self, array: np.ndarray) -> Value:
        if not array.flags.f_contiguous:
            raise ValueError("the engine's arrays are column-major: pass array.T, or use order='F'")
        self.wrapped.append(array)
        element = self.lookup(array.dtype.name.capitalize())
        shape = (c.c_int64 * array.ndim)(*array.shape)
        return self.value_from("sy_array_wrap", element, c.c_void_p(array.ctypes.data), shape, c.c_size_t(array.ndim))

    def unwrap(self, array: Value) -> np.ndarray:
        contents = ArrayContents(size=c.sizeof(ArrayContents))
        self.check(library.sy_array_access(self.handle, array, c.byref(contents)))
        dtypes = {self.lookup(name).bits: dtype for name, dtype in ELEMENT_TYPES.items()}
        memory = (c.c_char * (contents.length * contents.element_size)).from_address(contents.data)
        shape = contents.dimensions[: contents.rank]
        return np.ndarray(shape, dtypes[contents.element_type.bits], memory, order="F")

    def call(self, name: str, *arrays: np.ndarray) -> Value:
        arguments = (Value * len(arrays))(*map(self.wrap, arrays))
        return self.value_from("sy_value_call", self.lookup(name), arguments, c.c_size_t(len(arrays)))


def main() -> None:
    engine = Engine()
    engine.evaluate("""
        function running_total!(values)
            for i in 2:length(values)
                values[i] += values[i - 1]
            end
        end
        multiply(a::Matrix, b::Vector) = [sum(a[i, j] * b[j] for j in axes(a, 2)) for i in axes(a, 1)]
    """)

    # One method, compiled for each element type, writes straight into NumPy's memory.
    for dtype in (np.int32, np.float64):
        values = np.arange(1, 6, dtype=dtype)
        engine.call("running_total!", values)
        print(values.dtype, values.tolist())

    matrix = np.array([[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]], order="F")
    product = engine.unwrap(engine.call("multiply", matrix, np.array([1, 0, 2])))
    print(product.tolist(), "copied:", product.flags.owndata)

    try:
        engine.call("multiply", matrix, np.array([1, 0]))
    except RuntimeError as error:
        print(error)
    engine.close()


if __name__ == "__main__":
    main()
