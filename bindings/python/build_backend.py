"""Builds the package's wheel for pip (PEP 517), with nothing but CMake, a C compiler and NumPy's headers.

The wheel holds the shared library and its notices. They come from the installation that SWITCHYARD_PREFIX
names, or else are built in a temporary folder, with the options in CMAKE_ARGS. The checkout is only read.
"""

import base64
import hashlib
import io
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
HEADERS = ROOT / "engine" / "include"
VERSION = re.findall(r'#define SY_VERSION "(.*)"', (HEADERS / "switchyard.h").read_text(encoding="utf-8"))[0]
NAME = f"switchyard-{VERSION}"
LIBRARY = f"libswitchyard.so.{VERSION.split('.')[0]}"
SOURCES = ["CMakeLists.txt", "README.md", "pyproject.toml", "bindings", "cmake", "docs", "engine", "jit", "stdlib",
           "typesys"]


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def metadata(numpy_versions: str) -> bytes:
    return (f"Metadata-Version: 2.1\nName: switchyard\nVersion: {VERSION}\n"
            "Summary: Multiple dispatch with a specializing JIT, on NumPy's arrays\n"
            f"Requires-Python: >=3.10\nRequires-Dist: numpy{numpy_versions}\n"
            'Provides-Extra: scipy\nRequires-Dist: scipy; extra == "scipy"\n').encode()


def install_engine(scratch: Path) -> Path:
    if given := os.environ.get("SWITCHYARD_PREFIX"):
        return Path(given).resolve()
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    run("cmake", "-S", ROOT, "-B", scratch / "build", "-DSWITCHYARD_COMMAND=OFF", "-DSWITCHYARD_TESTS=OFF",
        *shlex.split(os.environ.get("CMAKE_ARGS", "")))
    run("cmake", "--build", scratch / "build", "--parallel", jobs)
    run("cmake", "--install", scratch / "build", "--strip", "--prefix", scratch / "engine")
    return scratch / "engine"


def compile_extension(library: Path, headers: str, target: Path) -> None:
    """An RPATH, unlike a RUNPATH, comes before any other copy of the library in LD_LIBRARY_PATH."""
    run(*shlex.split(os.environ.get("CC", "cc")), "-std=c11", "-O2", "-DNDEBUG", "-fPIC", "-fvisibility=hidden",
        "-shared", *shlex.split(os.environ.get("CFLAGS", "")), f"-I{HEADERS}", f"-I{headers}",
        f"-I{sysconfig.get_path('include')}", *sorted((HERE / "native").glob("*.c")), library,
        "-Wl,--disable-new-dtags,-rpath,$ORIGIN", "-o", target)


def write_wheel(path: Path, files: dict[str, bytes]) -> None:
    record = f"{NAME}.dist-info/RECORD"
    rows = [f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip('=')},{len(data)}"
            for name, data in files.items()]
    with zipfile.ZipFile(path, "w") as wheel:
        for name, data in {**files, record: "\n".join([*rows, f"{record},,\n"]).encode()}.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED, compresslevel=1)


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    import numpy
    folder = Path(metadata_directory, f"{NAME}.dist-info")
    folder.mkdir()
    # What is compiled against NumPy 2 also runs with NumPy 1, but not the other way round.
    major, minor = numpy.__version__.split(".")[:2]
    (folder / "METADATA").write_bytes(metadata(f">=1.{minor},<2" if major == "1" else ">=1.23"))
    return folder.name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    import numpy
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        prefix = install_engine(scratch)
        library = next(prefix.glob(f"lib*/**/{LIBRARY}"), None)
        if not library:
            sys.exit(f"{prefix} has no {LIBRARY}: SWITCHYARD_PREFIX must be a prefix of `cmake --install`")
        extension = scratch / f"_native{sysconfig.get_config_var('EXT_SUFFIX')}"
        compile_extension(library, numpy.get_include(), extension)
        files = {f"switchyard/{path.name}": path.read_bytes()
                 for path in (*sorted((HERE / "switchyard").glob("*.*")), extension, library)}
        about = prepare_metadata_for_build_wheel(folder)
        notices = prefix / "share" / "doc" / "switchyard" / "notices"
        files |= {f"{about}/notices/{path.relative_to(notices)}": path.read_bytes()
                  for path in sorted(notices.rglob("*")) if path.is_file()}
        files[f"{about}/METADATA"] = (scratch / about / "METADATA").read_bytes()
    files[f"{about}/WHEEL"] = (f"Wheel-Version: 1.0\nGenerator: switchyard\nRoot-Is-Purelib: false\n"
                               f"Tag: {tag}\n").encode()
    write_wheel(Path(wheel_directory, f"{NAME}-{tag}.whl"), files)
    return f"{NAME}-{tag}.whl"


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    with tarfile.open(Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz") as archive:
        for name in SOURCES:
            archive.add(ROOT / name, f"{NAME}/{name}", filter=lambda item: None if "__pycache__" in item.name else item)
        entry, text = tarfile.TarInfo(f"{NAME}/PKG-INFO"), metadata("")
        entry.size = len(text)
        archive.addfile(entry, io.BytesIO(text))
    return f"{NAME}.tar.gz"
