"""Installs and packages the build, and uses it from outside the tree in each way that is offered."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["SWITCHYARD_BUILD"])
PROGRAM = ROOT / "examples" / "embed.c"
EXPECTED = PROGRAM.with_suffix(".out").read_text(encoding="utf-8")
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]


def run(*command: str | Path, **environment: str) -> str:
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise AssertionError(f"{shlex.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def commit_working_tree(repository: Path) -> str:
    """Gives the URL of a new repository."""
    shutil.copytree(ROOT, repository, ignore=shutil.ignore_patterns(".git", "build", "build-*"))
    git = ["git", "-C", str(repository), "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--message=The working tree")
    return repository.as_uri()


class Delivery(unittest.TestCase):
    scratch: Path
    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.scratch = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.scratch)
        run("cmake", "--install", BUILD, "--prefix", cls.scratch / "installed")
        cls.prefix = (cls.scratch / "installed").rename(cls.scratch / "moved")

    def installed(self, name: str) -> Path:
        return next(self.prefix.rglob(name))

    def pkg_config(self) -> list[str]:
        folder = str(self.installed("switchyard.pc").parent)
        return shlex.split(run("pkg-config", "--cflags", "--libs", "switchyard", PKG_CONFIG_PATH=folder))

    def check_consumer(self, name: str, *options: str) -> Path:
        folder = self.scratch / name
        run("cmake", "-S", ROOT / "tests" / "consumer", "-B", folder, f"-DPROGRAM={PROGRAM}", *options)
        run("cmake", "--build", folder, "--parallel", str(os.cpu_count()))
        self.assertEqual(run(folder / "with-shared"), EXPECTED)
        self.assertEqual(run(folder / "with-static"), EXPECTED)
        return folder

    def test_command(self) -> None:
        self.assertEqual(run(self.prefix / "bin" / "switchyard", "eval", "println(sum(1:4))"), "10\n")

    def test_readme_program_with_pkg_config(self) -> None:
        readme = (ROOT / "README.md").read_text(encoding="utf-8")
        block = re.search(r"^```c\n(.*?)^```$", readme, re.M | re.S)
        assert block, "the README has no C block"
        source = self.scratch / "readme.c"
        source.write_text(block[1], encoding="utf-8")
        run("cc", "-std=c11", *STRICT, source, *self.pkg_config(), "-o", self.scratch / "readme")
        self.assertEqual(run(self.scratch / "readme"), EXPECTED)

    def test_readme_program_in_cpp(self) -> None:
        (program,) = re.findall(r"^```cpp\n(.*?)^```$", (ROOT / "README.md").read_text("utf-8"), re.M | re.S)
        source = self.scratch / "readme.cpp"
        source.write_text(program, encoding="utf-8")
        run("c++", "-std=c++17", *STRICT, source, *self.pkg_config(), "-o", self.scratch / "readme")
        self.assertEqual(run(self.scratch / "readme"), "12\n")

    def test_cpp_header(self) -> None:
        source = Path(__file__).with_name("header.cpp")
        run("c++", "-std=c++17", *STRICT, "-Wshadow", source, *self.pkg_config(), "-o", self.scratch / "header")
        self.assertEqual(run(self.scratch / "header"), "")

    def test_header_as_cpp(self) -> None:
        run("c++", "-std=c++11", *STRICT, "-x", "c++", PROGRAM, *self.pkg_config(), "-o", self.scratch / "cpp")
        self.assertEqual(run(self.scratch / "cpp"), EXPECTED)

    def test_find_package(self) -> None:
        self.check_consumer("found", f"-DCMAKE_PREFIX_PATH={self.prefix}")

    def test_fetch_content_without_criterion(self) -> None:
        url = commit_working_tree(self.scratch / "repository")
        folder = self.check_consumer("fetched", f"-DSWITCHYARD_URL={url}", "-DSWITCHYARD_STATIC_LLVM=OFF")
        self.assertNotIn("criterion", (folder / "CMakeCache.txt").read_text(encoding="utf-8"))

    def test_exports_are_the_headers_functions(self) -> None:
        headers = "".join(path.read_text(encoding="utf-8") for path in self.prefix.rglob("*.h"))
        declared = set(re.findall(r"^SY_API [^(;]*?\b(sy_\w+)\(", headers, re.M))
        exported = run("nm", "--dynamic", "--defined-only", "--just-symbols", self.installed("libswitchyard.so"))
        self.assertEqual(set(exported.split()), declared)

    def test_static_library_keeps_to_its_prefix(self) -> None:
        names = run("nm", "--extern-only", "--defined-only", "--just-symbols", self.installed("libswitchyard.a"))
        self.assertIn("sy_engine_open", names.split())
        self.assertEqual([name for name in names.split() if not name.startswith("sy_")], [])

    def test_debian_package(self) -> None:
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.scratch / "package")
        package = next((self.scratch / "package").glob("*.deb"))
        self.assertIn("./usr/include/switchyard.h", run("dpkg-deb", "--contents", package))
        dependencies = run("dpkg-deb", "--field", package, "Depends")
        for name in ("libc6", "libffi", "libutf8proc"):
            self.assertIn(name, dependencies)


if __name__ == "__main__":
    unittest.main()
