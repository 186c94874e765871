"""Compiles the machine with Cython. Where that fails, the same source runs uncompiled."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

SOURCE = Path("src")
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # annotations are for mypy; C types are in the .pxd files
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "auto_pickle": False,
}

# These are inline C for the other modules; their .py files stand in for them when uncompiled.
HEADERS = {"instructions", "native", "slots"}

modules = sorted(pxd.with_suffix("") for pxd in SOURCE.rglob("*.pxd") if pxd.stem not in HEADERS)
# These come after CFLAGS, so they must not undo a level of optimisation that is chosen there.
level = [] if any(flag.startswith("-O") for flag in os.getenv("CFLAGS", "").split()) else ["-O3"]
flags = [] if os.name == "nt" else [*level, "-g0"]
extensions = [
    Extension(".".join(path.parts[1:]), [f"{path}.py"], extra_compile_args=flags)
    for path in modules
]


class AllOrNothing(build_ext):
    """Compiled modules call each other's C functions, so they cannot mix with uncompiled ones."""

    def run(self):
        self.parallel = self.parallel or os.cpu_count()
        try:
            super().run()
        except (CCompilerError, ExecError, PlatformError) as error:
            self.warn(f"the machine will run uncompiled, and much slower: {error}")
            for extension in self.extensions:
                name = self.get_ext_filename(extension.name)
                for folder in (self.build_lib, "src"):
                    Path(folder, name).unlink(missing_ok=True)
            self.extensions.clear()

    def build_extensions(self):
        """Translating to C takes long, so it waits until the compiler is known to work."""
        with TemporaryDirectory() as folder:
            trial = Path(folder, "trial.c")
            trial.write_text("#include <Python.h>\n")
            self.compiler.compile([str(trial)], output_dir=folder)
        translated = cythonize(
            self.extensions, compiler_directives=DIRECTIVES, include_path=["src"], quiet=True
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
        super().build_extensions()


setup(ext_modules=extensions, cmdclass={"build_ext": AllOrNothing})
