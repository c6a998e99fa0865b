"""No route gets round a permission: --restrict and --include, on files that the test makes."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

COMMAND = os.environ["SWITCHYARD"]

# Prints the option that each attempt is refused for, or what else came of it.
PROLOGUE = r"""
function attempt(label, f)
    outcome = try
        f()
        "done"
    catch problem
        found = match(r"option (\w+)", sprint(showerror, problem))
        found === nothing ? nameof(typeof(problem)) : found[1]
    end
    println(label, "\t", outcome)
end
"""

FILE_DEEDS = """
    read("kept.txt"); write("new.txt", "x"); open("kept.txt", "a"); readlines("kept.txt"); readline(); eof(stdin)
    rm("kept.txt"); mv("kept.txt", "new.txt"); cp("kept.txt", "new.txt"); touch("new.txt"); mkdir("new")
    mkpath("new/er"); chmod("kept.txt", 0); symlink("kept.txt", "new.txt"); hardlink("kept.txt", "new.txt")
    readlink("kept.txt"); isfile("kept.txt"); filesize("kept.txt"); readdir(); realpath("."); pwd(); cd(".")
    tempdir(); mktemp("."); mktempdir(".")
    Base.make_temporary(".", "new", true, true); Base.path_status("kept.txt", true); Base.handle_of(stdin)
    read(Base.IOStream(nothing, "kept.txt", true, true, true, -1)); TOML.parsefile("secret.toml"); readdlm("kept.txt")
"""
ENVIRONMENT_DEEDS = """
    ENV["PATH"]; ENV["NEW"] = 1; delete!(ENV, "PATH"); collect(ENV); length(ENV); withenv(() -> 1, "NEW" => "1")
    homedir(); Base.variable_entries(); Base.change_variable("NEW", "1"); get(Base.EnvDict(), "PATH", "")
"""

# Ways to have code run. Each has DEED in place of it.
ROUTES = [
    "eval(:(DEED))",
    'include_string(Main, raw"""DEED """)',
    "Core.eval(Base, :(DEED))",
    "(@eval macro routeNUMBER() DEED end; @eval @routeNUMBER)",
    "(@eval @generated stagedNUMBER() = (DEED; 1); @eval stagedNUMBER())",
    "fetch(@async DEED)",
    "@eval module RouteNUMBER; __init__() = DEED; end",
    "(@eval hot(n) = (for i in 1:n; i == n && (DEED); end); @eval hot(100_000))",
    "(problem = Ref{Any}(); finalize(finalizer(_ -> try DEED catch e; problem[] = e end, Ref(1))); throw(problem[]))",
]


def split_deeds(text: str) -> list[str]:
    return [deed.strip() for deed in re.split(r"[;\n]", text) if deed.strip()]


class Permissions(unittest.TestCase):
    maxDiff = None

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        for name, text in {
            "kept.txt": "kept",
            "secret.toml": "key = 1",
            "outer.jl": "1",
            "library/inner.jl": "1",
            "library/Shelf/Project.toml": 'name = "Shelf"\nversion = "1.2.3"',
            "library/Shelf/src/Shelf.jl": 'module Shelf\ninclude("../../inner.jl")\nend',
            "library/Reacher.jl": 'module Reacher\ninclude("../outer.jl")\nend',
            "library_too/Other.jl": "module Other end",
        }.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text)
        (self.folder / "library/link.jl").symlink_to(self.folder / "outer.jl")

    def contents(self) -> dict[Path, tuple[int, int]]:
        return {path: (path.lstat().st_mode, path.lstat().st_size) for path in self.folder.rglob("*")}

    def expect(self, outcomes: dict[str, str], *options: str, setup: str = "") -> None:
        lines = [f"attempt({number}, () -> ({deed}))" for number, deed in enumerate(outcomes)]
        (self.folder / "program.jl").write_text("\n".join([PROLOGUE, setup, *lines]))
        before = self.contents()
        done = subprocess.run([COMMAND, "run", "program.jl", *options], cwd=self.folder, input="typed\n",
                              capture_output=True, text=True, timeout=120, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(dict(zip(outcomes, re.findall(r"\t(.*)", done.stdout))), outcomes)
        self.assertEqual(self.contents(), before)

    def test_each_deed_names_its_option(self) -> None:
        self.expect(dict.fromkeys(split_deeds(FILE_DEEDS), "allow_files")
                    | dict.fromkeys(split_deeds(ENVIRONMENT_DEEDS), "allow_environment"),
                    "--restrict", setup="using TOML, DelimitedFiles")

    def test_no_route_gets_round(self) -> None:
        deeds = {'write("new.txt", "x")': "allow_files", 'get(ENV, "PATH", "")': "allow_environment",
                 "ccall(:abs, Cint, (Cint,), 1)": "allow_native", "wait(Threads.@spawn 1)": "allow_threads"}
        outcomes = {route.replace("DEED", deed).replace("NUMBER", str(number)): option
                    for route in ROUTES for number, (deed, option) in enumerate(deeds.items())}
        for level in ("off", "2"):
            self.expect(outcomes, "--restrict", f"--jit={level}")

    def test_the_natives_are_out_of_reach(self) -> None:
        self.expect({'Base.__remove_path("kept.txt")': "UndefVarError",
                     'Core.eval(Base, :(__remove_path("kept.txt")))': "UndefVarError",
                     'include_string(Base, "__remove_path(1)", "prelude/system/streams.jl")': "LoadError"},
                    "--restrict")

    def test_loading_reads_only_project_files(self) -> None:
        self.expect({'Base.project_file(".", "secret.toml")["key"]': "KeyError",
                     'Base.parsed_toml("secret.toml")["key"]': "KeyError",
                     '@eval (using Shelf; @assert pkgversion(Shelf) == v"1.2.3")': "done",
                     'include("outer.jl")': "done"}, "--restrict", "--load-path=library")

    def test_sources_can_be_confined(self) -> None:
        allowed = ['include("library/inner.jl")', "@eval using Shelf", "@eval using Dates"]
        refused = ['include("outer.jl")', 'include("library/../outer.jl")', 'include("library/link.jl")',
                   'include("absent.jl")', 'include(identity, "outer.jl")', 'Base.include(Main, "outer.jl")',
                   'include("@stdlib/../outer.jl")', 'include("library_too/Other.jl")', "@eval using Reacher",
                   'push!(LOAD_PATH, "library_too"); @eval using Other']
        self.expect(dict.fromkeys(allowed, "done") | dict.fromkeys(refused, "include_scope"),
                    "--include=load-path", "--load-path=library")

    def test_sources_can_be_forbidden(self) -> None:
        self.expect({'include("library/inner.jl")': "include_scope", "@eval using Shelf": "include_scope",
                     "@eval using UUIDs": "done"}, "--include=nowhere", "--load-path=library")

    def test_the_load_path_comes_from_the_option_and_then_the_environment(self) -> None:
        done = subprocess.run([COMMAND, "eval", "--load-path=a:b", "print(LOAD_PATH, readline())"], input="typed\n",
                              env=os.environ | {"SWITCHYARD_LOAD_PATH": "c"}, capture_output=True, text=True,
                              check=True)
        self.assertEqual(done.stdout, '["a", "b", "c", "@stdlib"]typed')


if __name__ == "__main__":
    unittest.main()
