"""Builds the kernels. CAMOCR_BUILD=checked restores bounds checks; =sanitize adds ASan and UBSan too.

CAMOCR_KERNELS=built skips them, for an editable install just after `build_ext --inplace`: pip would compile them again.
"""

import ast
import os
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

MODE = os.environ.get("CAMOCR_BUILD", "release")
if MODE not in ("release", "checked", "sanitize"):
    raise SystemExit(f"CAMOCR_BUILD must be release, checked or sanitize, not {MODE!r}")

SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
# Without contraction, results are the same on every processor and instruction set.
COMPILE = ["-Wno-unused-function", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"]
COMPILE += {
    "release": ["-O3", "-g0", "-fno-wrapv"],
    "checked": ["-O1", "-g0"],
    "sanitize": ["-O1", "-fno-wrapv", "-DCAMOCR_SEPARATE=1", *SANITIZERS],
}[MODE]

GENERATED = Path("build", MODE)


def write_tuning_struct() -> None:
    """The kernels' copy of the tunables' names. It keeps its date unless one changes, so values need no rebuild."""
    tuning = next(n for n in ast.parse(Path("camocr/methods/tuning.py").read_bytes()).body if type(n) is ast.ClassDef)
    names = [ast.unparse(field.target) for field in tuning.body if isinstance(field, ast.AnnAssign)]
    struct, path = (
        "cdef struct Tuning:\n" + "".join(f"    float {name}\n" for name in names),
        GENERATED / "tuning_struct.pxi",
    )
    if not path.exists() or path.read_text() != struct:
        GENERATED.mkdir(parents=True, exist_ok=True)
        path.write_text(struct)


write_tuning_struct()
if shutil.which("ccache") and "CC" not in os.environ:
    os.environ["CC"] = f"ccache {sysconfig.get_config_var('CC')}"
    os.environ.setdefault("CCACHE_BASEDIR", str(Path.cwd()))  # so that other checkouts share the cache

RUNTIME = "camocr._ext._runtime"  # Cython's memoryview support, compiled once instead of into every kernel
extensions = [Extension(RUNTIME, [f"build/{MODE}/_runtime.c"], extra_compile_args=["-O1", "-g0"])]
extensions += [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["camocr/_ext/base", "camocr/include"],
        depends=[str(header) for header in Path("camocr").rglob("*.h")] if source.stem in ("simd", "capi") else [],
        extra_compile_args=COMPILE + ["-O3"] * (source.stem == "svm"),  # or the checked tests would crawl
        extra_link_args=SANITIZERS if MODE == "sanitize" else [],
    )
    for source in sorted(Path("camocr").rglob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        [] if os.environ.get("CAMOCR_KERNELS") == "built" else extensions,
        quiet=True,
        build_dir=str(GENERATED),
        include_path=[".", str(GENERATED)],
        nthreads=os.cpu_count() if sys.platform == "linux" else 0,  # elsewhere its workers would run this file again
        shared_utility_qualified_name=RUNTIME,
        compiler_directives={
            "language_level": 3,
            "boundscheck": MODE != "release",
            "initializedcheck": MODE != "release",
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "show_performance_hints": MODE == "release",
        },
    ),
    options={"build": {"build_base": f"build/{MODE}"}, "build_ext": {"parallel": os.cpu_count()}},
)
