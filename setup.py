"""Compiles the machine with Cython. Where that fails, the same source runs uncompiled."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

MACHINE = Path("src/tml/machine")
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # annotations are for mypy; C types are in the .pxd files
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "auto_pickle": False,
}

# These are inline C for the other modules; their .py files stand in for them when uncompiled.
HEADERS = {"instructions", "native"}

modules = sorted({pxd.stem for pxd in MACHINE.glob("*.pxd")} - HEADERS)
flags = [] if os.name == "nt" else ["-O2", "-g0"]
extensions = cythonize(
    [
        Extension(f"tml.machine.{name}", [str(MACHINE / f"{name}.py")], extra_compile_args=flags)
        for name in modules
    ],
    compiler_directives=DIRECTIVES,
    include_path=["src"],
    quiet=True,
)
for extension in extensions:
    extension.optional = True

setup(ext_modules=extensions)
