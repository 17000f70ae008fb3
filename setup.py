"""Builds the kernels. CAMOCR_BUILD=checked restores bounds checks; =sanitize adds ASan and UBSan too.

CAMOCR_KERNELS=built skips them, for an editable install just after `build_ext --inplace`: pip would compile them again.
"""

import os
import sys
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
        build_dir=f"build/{MODE}",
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
