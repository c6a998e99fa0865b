"""What generated functions compile to, and where errors in expanded or generated code point."""
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

PRODUCT = """
@generated function product(a::NTuple{16,T}, b::NTuple{16,T}) where {T}
    entry(i, j) = Expr(:call, :+, (:(a[$(i + 4k)] * b[$(k + 1 + 4j)]) for k in 0:3)...)
    return Expr(:tuple, (entry(i, j) for j in 0:3 for i in 1:4)...)
end
const A = ntuple(Float64, 16)
"""


def switchyard(source, command, *options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "main.jl").write_text(source, encoding="utf-8")
        return subprocess.run([os.environ["SWITCHYARD"], command, "main.jl", *options], cwd=folder,
                              text=True, capture_output=True, timeout=300, check=False)


class GeneratedFunctions(unittest.TestCase):
    def test_an_unrolled_product_has_no_call_and_no_allocation(self):
        source = PRODUCT + """
            trace(x) = (m = ntuple(i -> x, Val(16)); p = product(m, A); p[1] + p[6] + p[11] + p[16])
            repeated(n) = (total = 0.0; for i in 1:n; total += trace(Float64(i)); end; total)
            measured(n) = @allocated repeated(n)
            measured(1); println(measured(1000), " ", repeated(1), " ", product(A, A)[16])"""
        self.assertEqual(switchyard(source, "run").stdout, "0 136.0 600.0\n")
        listing = switchyard(PRODUCT, "inspect", "--call", "product(A, A)", "--show", "llvm").stdout
        widths = re.findall(r"= fmul (?:<(\d+) x double>|double)", listing)
        self.assertEqual(sum(int(width or 1) for width in widths), 64)
        # The entry from a dynamic call checks the stack and boxes the result; nothing else is called.
        callees = set(re.findall(r"call [^@\n]*@([\w.]+)", listing))
        self.assertEqual({name for name in callees if not name.startswith(("llvm.", "sy_"))}, set())
        self.assertLessEqual(len(re.findall(r"call [^@\n]*@sy_heap_allocate", listing)), 1)

    def test_the_inspector_shows_the_generated_body(self):
        listing = switchyard(PRODUCT, "inspect", "--call", "product(A, A)", "--show", "typed").stdout
        body = listing.partition("# The generated body")[2]
        self.assertIn("a[4] * b[13] + a[8] * b[14] + a[12] * b[15] + a[16] * b[16]", body)
        self.assertIn(":: NTuple{16, Float64}", body)

    def test_a_plain_run_lists_a_call_that_is_not_compiled_yet(self):
        listing = switchyard(PRODUCT + "code_llvm(product, (typeof(A), typeof(A)))", "run").stdout
        self.assertIn("fmul", listing)

    def test_an_error_shows_the_line_of_the_macro_and_of_its_use(self):
        source = """macro checked(x)
            quote
                $(esc(x)) > 0 || error("not positive")
            end
        end
        @generated function positive(x)
            quote
                @checked x
            end
        end
        positive(-1)"""
        for level in ("off", "2"):
            report = switchyard(source, "run", f"--jit={level}").stderr
            self.assertRegex(report, r"(?s)macro expansion at main.jl:3:.*positive at main.jl:8:.*main.jl:11:")

    def test_a_fault_in_an_expansion_shows_both_lines(self):
        report = switchyard("macro m()\n quote\n 1 = 2\n end\nend\nf() = @m", "run").stderr
        self.assertRegex(report, r"(?s)invalid assignment location.*main.jl:6:7.*macro expansion at main.jl:3:")


if __name__ == "__main__":
    unittest.main()
