"""Compile the kernels: every module that imports cython."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

FLAGS = ["-O3", "-g0", "-funroll-loops"]
# One copy of Cython's memoryview support, instead of one in each kernel.
SHARED = "eventwalk._cython_support"

kernels = [
    Extension(".".join(path.with_suffix("").parts[1:]), [str(path)], extra_compile_args=FLAGS)
    for path in sorted(Path("src").rglob("*.py"))
    if "\nimport cython\n" in path.read_text(encoding="utf-8")
]

setup(
    ext_modules=cythonize(
        [*kernels, Extension(SHARED, ["build/_cython_support.c"], extra_compile_args=FLAGS)],
        build_dir="build",
        quiet=True,
        include_path=["src"],
        shared_utility_qualified_name=SHARED,
        # Input is checked before it reaches a kernel, so kernels index without checks.
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
            # A kernel's object holds raw pointers, which a copy must never share.
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
