"""Imports run one way, as docs/architecture.md says: in the source, and in the built objects."""

import os
import re
import subprocess
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# Each folder is a layer, and may use only those before it.
LAYERS = """
    typesys
    engine/include
    engine/heap
    engine/map
    engine/object
    engine/foreign
    engine/syntax/parse
    engine/syntax/desugar
    engine/syntax/expand
    engine/syntax/lower
    engine/dispatch/table
    engine/dispatch/rule
    engine/dispatch/cache
    engine/dispatch/define
    engine/dispatch/explain
    engine/runtime
    engine/prelude/index
    engine/prelude/indexer
    engine/prelude/loader
    engine/prelude/base
    engine/prelude/arrays/sort
    engine/prelude/numbers
    engine/prelude/linear_algebra
    engine/prelude/numbers/big
    engine/prelude/random
    engine/prelude/text
    engine/prelude/system
    engine/prelude/rules
    engine/prelude/stdlib
    engine/prelude
    engine/inspect
    engine/api
    jit/inference
    jit/emit
    jit/inspect
    jit/passes
    jit/native
    jit
""".split()


def folder_of(path: str) -> str:
    return str(Path(path).parent)


def sources(*folders: str) -> list[str]:
    return [str(path.relative_to(ROOT)) for folder in folders for path in (ROOT / folder).rglob("*.[ch]")]


def includes(*folders: str) -> list[tuple[str, str]]:
    pattern = re.compile(r'^#include ["<](\w[\w-]*/.+)[">]', re.M)
    return [(path, header) for path in sources(*folders)
            for header in pattern.findall((ROOT / path).read_text(encoding="utf-8"))]


def is_internal(header: str) -> bool:
    return header.startswith(("typesys/", "engine/", "jit/"))


def references() -> list[tuple[str, str, str]]:
    """For each symbol that one object takes from another: the user, the owner and the symbol."""
    objects = Path(os.environ["SWITCHYARD_BUILD"], "CMakeFiles", "switchyard-objects.dir")
    built = [f"{path}.o" for path in sources("typesys", "engine", "jit") if (objects / f"{path}.o").exists()]
    listing = subprocess.run(["nm", "--extern-only", "--portability", "--print-file-name", *built],
                             cwd=objects, capture_output=True, text=True, check=True).stdout
    rows = re.findall(r"^(.+)\.o: (sy_\w+) (\w)", listing, re.M)
    owners = {symbol: path for path, symbol, kind in rows if kind != "U"}
    return [(path, owners[symbol], symbol) for path, symbol, kind in rows if kind == "U" and symbol in owners]


def goes_up(user: str, used: str) -> bool:
    return LAYERS.index(folder_of(used)) > LAYERS.index(folder_of(user))


class Imports(unittest.TestCase):
    def test_each_folder_is_a_layer(self) -> None:
        self.assertEqual({folder_of(path) for path in sources("typesys", "engine", "jit")}, set(LAYERS))

    def test_no_header_comes_from_above(self) -> None:
        edges = [edge for edge in includes("typesys", "engine", "jit") if is_internal(edge[1])]
        self.assertGreater(len(edges), 100)
        self.assertEqual([edge for edge in edges if goes_up(*edge)], [])

    def test_no_symbol_comes_from_above(self) -> None:
        edges = references()
        self.assertGreater(len(edges), 1000)
        self.assertEqual([edge for edge in edges if goes_up(*edge[:2])], [])

    def test_only_the_compiler_includes_llvm(self) -> None:
        self.assertEqual([edge for edge in includes("typesys", "engine", "tools") if "llvm" in edge[1]], [])

    def test_hosts_use_only_the_public_headers(self) -> None:
        edges = includes("tools", "bench", "examples", "bindings")
        self.assertEqual([edge for edge in edges if is_internal(edge[1])], [])


if __name__ == "__main__":
    unittest.main()
