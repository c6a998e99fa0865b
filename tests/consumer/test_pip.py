"""Installs the Python package with pip, offline, and uses it once the checkout is gone."""

import os
import re
import shutil
import sys
import tempfile
import unittest
from pathlib import Path

from test_delivery import BUILD, ROOT, commit_working_tree, run

PIP = [sys.executable, "-m", "pip", "--isolated", "--disable-pip-version-check", "--no-cache-dir"]
OFFLINE = ["--no-index", "--no-build-isolation", "--no-deps"]

CHECKS = """
import pathlib, sys
package = pathlib.Path(sys.argv[1], "switchyard")
libraries = {line.split()[-1] for line in open("/proc/self/maps") if "libswitchyard" in line}
assert libraries == {str(package / "libswitchyard.so.0")}, libraries
assert (package / "py.typed").exists() and (package / "_native.pyi").exists()
assert list(package.parent.glob("switchyard-*.dist-info/notices/llvm/*"))
"""


class Pip(unittest.TestCase):
    def setUp(self):
        self.scratch = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.checkout = self.scratch / "checkout"
        self.url = commit_working_tree(self.checkout)

    def install_and_use(self, source, **environment):
        target = self.scratch / "site"
        run(*PIP, "install", *OFFLINE, "--target", target, source, **environment)
        shutil.rmtree(self.checkout)
        (program,) = re.findall(r"^```python\n(.*?)^```$", (ROOT / "README.md").read_text("utf-8"), re.M | re.S)
        self.assertEqual(run(sys.executable, "-c", program + CHECKS, target, PYTHONPATH=str(target)),
                         "[1. 3. 5.]\n[2. 5. 8.]\n")

    def test_a_wheel_with_an_installed_library(self):
        prefix = self.scratch / "prefix"
        run("cmake", "--install", BUILD, "--strip", "--prefix", prefix)
        run(*PIP, "wheel", *OFFLINE, "--wheel-dir", self.scratch, self.checkout / "bindings" / "python",
            SWITCHYARD_PREFIX=str(prefix))
        shutil.rmtree(prefix)
        self.install_and_use(*self.scratch.glob("switchyard-*.whl"))

    def test_a_git_url_from_source(self):
        """Without optimization and with LLVM's shared library, the engine builds in a fraction of the time."""
        options = "-DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS_DEBUG=-O0 -DSWITCHYARD_STATIC_LLVM=OFF "
        self.install_and_use(f"git+{self.url}", SWITCHYARD_PREFIX="",
                             CMAKE_ARGS=options + os.environ.get("CMAKE_ARGS", ""))


if __name__ == "__main__":
    unittest.main()
