"""The Python package, as it lies in the build folder."""
import contextlib
import fractions
import gc
import html
import io
import os
import pickle
import signal
import sys
import threading
import unittest
import weakref
from pathlib import Path

import numpy as np
from numpy.testing import assert_array_equal
from scipy import integrate, ndimage

sys.path.insert(0, str(Path(os.environ["SWITCHYARD_BUILD"], "python")))
import switchyard  # noqa: E402

engine = switchyard.Engine()
identity, type_name = engine["identity"], engine.eval("x -> string(typeof(x))")


class Values(unittest.TestCase):
    def test_there_and_back(self):
        for value, name in [(None, "Nothing"), (True, "Bool"), (-3, "Int64"), (2.5, "Float64"), (1 + 2j, "ComplexF64"),
                            ("é\0", "String"), (2**63, "Int128"), (-3**200, "BigInt"), ((), "Tuple{}"),
                            ((1, ("a", 2.0)), "Tuple{Int64, Tuple{String, Float64}}"), (np.uint8(7), "UInt8"),
                            (np.float32(0.5), "Float32"), (np.float16(0.5), "Float16"), (np.bool_(True), "Bool"),
                            (np.complex64(1j), "ComplexF32"), (np.uint64(2**64 - 1), "UInt64")]:
            self.assertEqual((identity(value), type_name(value)), (value, name))

    def test_conversions(self):
        for value, shown in [([1, 2.5], "[1.0, 2.5]"), ([1, 2], "[1, 2]"), (["a"], '["a"]'), (range(3), "0:2"),
                             (range(5, 0, -2), "5:-2:1"), ({"a": 1}, 'Dict("a" => 1)'), (b"a", "UInt8[0x61]"),
                             (fractions.Fraction(1, 3), "1//3"), ([2**63, -1], "Int128[9223372036854775808, -1]")]:
            self.assertEqual(engine["repr"](value), shown)
        self.assertEqual(engine.eval("""('x', SubString("abc", 2))"""), ("x", "bc"))

    def test_the_rest_is_refused_by_name(self):
        for value, name in [({1}, "set"), (np.array([None]), "object"), (np.array(["a"]), "str32"),
                            (np.zeros(1, "M8[s]"), "datetime64"), (np.ma.zeros(2), "MaskedArray"),
                            (np.zeros(1, np.longdouble), "float128"), (np.zeros(1, [("a", "O")]), "object")]:
            self.assertRaisesRegex(TypeError, name, identity, value)
        with switchyard.Engine() as other:
            self.assertRaisesRegex(ValueError, "another engine", identity, other["sin"])

    def test_structs_and_collections(self):
        box = engine.eval("mutable struct Box; item::Int; end; Box")(3)
        box.item += 1
        self.assertEqual((box.item, repr(box), hasattr(box, "other")), (4, "Box(4)", False))
        table = engine.eval("Dict(1 => :a)")
        table[2] = table[1]
        self.assertEqual((len(table), str(table[2])), (2, "a"))
        self.assertEqual(list(engine.eval("Any[1, nothing, \"b\"]")), [1, None, "b"])
        assert_array_equal(np.asarray(engine.eval("1:3")), [1, 2, 3])

    def test_keywords_globals_and_redefinition(self):
        engine["offset"] = 10
        f = engine.eval("scaled(xs...; by = 1) = by * sum(xs) + offset; scaled")
        self.assertEqual([f(1), f(1), f(1, by=2), f(1, by=0.5), f(*range(20))], [11, 11, 12, 10.5, 200])
        engine.reload("model.jl", "model(x) = 1; model(x::Int) = 2")
        model = engine["model"]
        self.assertEqual([model(0), model(0)], [2, 2])
        engine.reload("model.jl", "model(x) = 3")
        self.assertEqual(model(0), 3)

    def test_output_goes_to_sys_stdout(self):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            engine.eval('println("é", 1)')
        self.assertEqual(printed.getvalue(), "é1\n")

    def test_options(self):
        self.assertRaisesRegex(switchyard.Error, "allow_environment", engine.eval, 'ENV["PATH"]')
        with switchyard.Engine(allow_environment=True, memory_limit=64 << 20, jit="off") as other:
            self.assertEqual(other.eval('ENV["PATH"]'), os.environ["PATH"])
            self.assertRaises(MemoryError, other.eval, "zeros(10^8)")
        self.assertRaisesRegex(ValueError, "balanced", switchyard.Engine, jit="fast")

    def test_the_inspector(self):
        with switchyard.Engine(inspect=True) as other:
            other.eval("halve(x) = x / 2")
            report = other.inspect("halve(1)")
        self.assertIn("halve", report.text)
        self.assertEqual([function["name"] for function in report.data["functions"]], ["halve"])
        self.assertEqual(report.data["version"], 1)
        self.assertIn(f'srcdoc="{html.escape(report.html)}"', report._repr_html_())


class Arrays(unittest.TestCase):
    def test_every_number_is_shared(self):
        for code in "?bBhHiIlLqQefdFD":
            array = np.zeros(3, code)
            back = engine["fill!"](array, 1)
            self.assertEqual((back.dtype, array.tolist(), np.shares_memory(array, back)), (array.dtype, [1] * 3, True))

    def test_any_strides(self):
        whole = np.arange(24.0).reshape(2, 3, 4)
        for array in (whole, whole.T, whole[::-1, 1:, ::2], whole[0, :, 1], whole[:0], whole[1, 1, 1, ...],
                      np.broadcast_to(whole[0, 0], (2, 4))):
            assert_array_equal(engine["collect"](array), array, strict=True)
        view = engine.eval("A -> view(A, 2, :, 4:-2:1)")(whole)
        view[0, 0] = -1
        self.assertEqual(whole[1, 0, 3], -1)

    def test_an_array_that_comes_again_is_seen_as_it_now_is(self):
        array = np.arange(4.0)
        alive = weakref.ref(array)
        for name, value in ("shape", (4,)), ("shape", (2, 2)), ("dtype", np.int64), ("strides", (8, 16)):
            setattr(array, name, value)
            for _ in range(3):
                array += 1
                assert_array_equal(engine["copy"](array), array, strict=True)
        array.flags.writeable = False
        self.assertRaisesRegex(switchyard.Error, "read only", engine["fill!"], array, 0)
        del array
        gc.collect()
        engine.collect()
        self.assertIsNone(alive())

    def test_what_must_be_copied_is_read_only(self):
        frozen = np.arange(3.0)
        frozen.flags.writeable = False
        unaligned = np.zeros(25, np.uint8)[1:].view(np.float64)
        unaligned[:] = frozen
        for array in frozen, frozen.astype(">f8"), unaligned:
            self.assertEqual(engine["sum"](array), 3)
            self.assertFalse(identity(array).flags.writeable)
            self.assertRaisesRegex(switchyard.Error, "read only", engine["fill!"], array, 0)

    def test_structured(self):
        fields = [("id", "i2"), ("at", "f8", (2, 3)), ("inner", [("z", "c8")])]
        for align in True, False:
            array = np.zeros(2, np.dtype(fields, align=align))
            array[1] = 5, [[1, 2, 3], [4, 5, 6]], (2j,)
            self.assertEqual(engine.eval("A -> (A[2].id, A[2].at[2][1], A[2].inner.z)")(array), (5, 4, 2j))
            self.assertEqual(np.shares_memory(identity(array), array), align)
            self.assertEqual(identity(array[1]).id, 5)
        made = engine.eval("struct Particle; mass::Float64; charge::Int8; end; [Particle(1.5, -1)]")
        self.assertEqual((made["mass"][0], made["charge"][0], type_name(made)), (1.5, -1, "Vector{Particle}"))
        self.assertEqual(type_name(np.zeros(1, engine.dtype("Particle"))), "Vector{Particle}")
        assert_array_equal(engine.eval("[(1, 2), (3, 4)]"), [[1, 2], [3, 4]])
        assert_array_equal(engine.eval("[1, 2] .> 1"), [False, True], strict=True)

    def test_the_engine_keeps_what_it_can_reach(self):
        array = np.arange(1000.0)
        alive = weakref.ref(array)
        engine.eval("A -> (global kept = view(A, 2:3); nothing)")(array)
        del array
        engine.collect()
        self.assertEqual((engine.eval("sum(kept)"), alive() is None), (3, False))
        engine.eval("kept = nothing")
        engine.collect()
        self.assertIsNone(alive())

    def test_an_array_outlasts_a_resize_and_its_engine(self):
        other = switchyard.Engine()
        array, function = other.eval("v = collect(1:1000)"), other["sum"]
        other.eval("resize!(v, 10^6); v = nothing; GC.gc(); [fill(7, 1000) for _ in 1:100]; nothing")
        self.assertEqual(function(array), 500500)
        other.close()
        self.assertRaisesRegex(ValueError, "closed", lambda f: f(1), function)
        alive = weakref.ref(other)
        del other, function
        gc.collect()
        self.assertEqual(array.sum(), 500500)
        del array
        gc.collect()
        self.assertIsNone(alive())


class Errors(unittest.TestCase):
    def test_the_trace(self):
        outer = engine.eval("inner(x) = sqrt(x)\nouter(x) = inner(x) + 1", "roots.jl")
        with self.assertRaises(switchyard.Error) as caught:
            outer(-1.0)
        error = caught.exception
        self.assertEqual((error.type, error.file, error.line, error.value.val), ("DomainError", "roots.jl", 1, -1))
        self.assertEqual([frame.function for frame in error.frames][-2:], ["inner", "outer"])
        self.assertIn("roots.jl:2", str(error))
        self.assertEqual(pickle.loads(pickle.dumps(error)).frames, error.frames)
        self.assertEqual(outer(4), 3)

    def test_kinds(self):
        for code, kind in [("1 +* 2", switchyard.ParseError), ("sin(:a)", TypeError), ("exit(3)", switchyard.Exit),
                           ("deep(n) = deep(n + 1) + 1; deep(1)", RecursionError)]:
            self.assertRaises(kind, engine.eval, code)


class Methods(unittest.TestCase):
    def test_beside_methods_in_source(self):
        engine.eval('describe(x) = "other"')
        engine.add_method("describe", [float], lambda x: f"float {x}")

        @engine.method("describe", "AbstractVector", int)
        def scale(array, factor):
            array *= factor
            return engine["sum"](array)

        self.assertEqual(engine.eval("w = [1, 2]; (describe(1), describe(0.5), describe(w, 3), w[2])"),
                         ("other", "float 0.5", 9, 6))
        assert_array_equal(engine["map"](lambda x: x * x, [1, 2]), [1, 4])

    def test_exceptions(self):
        engine.add_method("divide", [int], lambda x: 1 / x)
        self.assertEqual(engine.eval("try divide(0) catch e; e.msg end"), "ZeroDivisionError: division by zero")
        with self.assertRaises(switchyard.Error) as caught:
            engine.eval("divide(0)")
        self.assertIsInstance(caught.exception.__cause__, ZeroDivisionError)
        self.assertRaises(SystemExit, engine["map"], sys.exit, [1])
        self.assertRaisesRegex(switchyard.Error, "Python set", engine["map"], lambda x: {x}, [1])


class Numeric(unittest.TestCase):
    def test_ufunc(self):
        engine.eval("mix(x, y) = 2x + y")
        mix = engine.ufunc("mix", "ll->l", "dd->d")
        assert_array_equal(mix(np.arange(3), [[0], [1]]), np.array([[0, 2, 4], [1, 3, 5]]), strict=True)
        self.assertEqual((mix(0.25, 1), mix.reduce([1, 2, 3]), mix.accumulate([1, 2, 3])[2]), (1.5, 11, 11))
        engine.eval("mix(x, y) = sqrt(x - y)")
        self.assertEqual(mix(5.0, 1), 2)
        for operand in np.zeros(3), np.zeros(50_000, np.float32), np.zeros((300, 300))[::2, ::2]:
            self.assertRaisesRegex(switchyard.Error, "DomainError", mix, operand, np.ones(operand.shape))
        self.assertEqual(engine.ufunc("divrem", "ll->ll")(7, 2), (3, 1))
        self.assertRaisesRegex(ValueError, "dd->d", engine.ufunc, "mix", "OO->O")

    def test_integration(self):
        curve = engine.low_level_callable(engine.eval("curve(x) = 3x^2"))
        self.assertAlmostEqual(integrate.quad(curve, 0, 2)[0], 8)
        engine.eval("curve(x) = sqrt(x)")
        self.assertRaisesRegex(switchyard.Error, "DomainError", integrate.quad, curve, -1, 1)
        self.assertAlmostEqual(integrate.quad(curve, 0, 1)[0], 2 / 3)
        product = engine.low_level_callable("prod", "double (int n, double *xx)")
        self.assertAlmostEqual(integrate.nquad(product, [(0, 1), (0, 2)])[0], 1)

    def test_images(self):
        image = np.arange(12.0).reshape(3, 4)
        window = "int (double *, npy_intp, double *, void *)"
        assert_array_equal(ndimage.generic_filter(image, engine.low_level_callable("maximum", window), 2),
                           ndimage.maximum_filter(image, 2))
        self.assertRaisesRegex(switchyard.Error, "BoundsError", ndimage.generic_filter, image,
                               engine.low_level_callable(engine.eval("w -> w[9]"), window), 2)
        line = engine.low_level_callable(engine.eval("(from, to) -> to .= 2 .* from"),
                                         "int (double *, intptr_t, double *, intptr_t)")
        assert_array_equal(ndimage.generic_filter1d(image, line, 1), 2 * image)
        shift = engine.low_level_callable(engine.eval("(to, from) -> from .= to .- 1"),
                                          "int (intptr_t *, double *, int, int)")
        assert_array_equal(ndimage.geometric_transform(image, shift, order=0), ndimage.shift(image, 1, order=0))


class Threads(unittest.TestCase):
    def while_spinning(self, action, start):
        """Another thread sees the flag, and so acts, only if the call has given up the GIL."""
        flag = np.zeros(1)
        engine["flag"] = flag
        spin = engine.eval("function spin(x); flag[1] = 1; while true; x += 1; end; end")

        def wait():
            while not flag[0]:
                os.sched_yield()
            action()

        thread = threading.Thread(target=wait, daemon=True)
        thread.start()
        self.addCleanup(thread.join)
        start(spin)

    def test_cancel(self):
        self.assertRaises(switchyard.Cancelled, self.while_spinning, engine.cancel, lambda spin: spin(0))

    def test_ctrl_c(self):
        for start in lambda spin: spin(0), lambda spin: engine.ufunc(spin, "d->d")(0.0):
            signal.signal(signal.SIGINT, signal.default_int_handler)
            self.assertRaises(KeyboardInterrupt, self.while_spinning, lambda: os.kill(os.getpid(), signal.SIGINT),
                              start)
            self.assertEqual(engine.eval("1 + 1"), 2)

    def test_many_threads_print_collect_and_call_back(self):
        work = engine.eval("(A, f) -> (print('.'); GC.gc(); f(sum(A .+ 1)))")
        sums = []
        threads = [threading.Thread(target=lambda: sums.extend(work(np.ones(9), int) for _ in range(5)))
                   for _ in range(3)]
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            for thread in threads:
                thread.start()
            for thread in threads:
                thread.join()
        self.assertEqual((sums, printed.getvalue()), ([18] * 15, "." * 15))


if __name__ == "__main__":
    unittest.main()
