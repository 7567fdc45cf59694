"""What pyproject.toml cannot say: a file in site-packages itself, and an optional library."""

import hashlib
import os
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py


class BuildWithHook(build_py):
    """Puts ``sage_nearsep_flint.pth`` at the top of the wheel, even of an editable one."""

    def run(self):
        super().run()
        wheel = self.get_finalized_command("install").install_lib
        folder = wheel if self.editable_mode else self.build_lib
        self.copy_file("sage_nearsep_flint.pth", folder)


class BuildLibrary(build_ext):
    """The counting loop is a library for ctypes, whose name must not look like a module's."""

    def finalize_options(self):
        super().finalize_options()
        self.force = True  # the times of the files do not tell whether an old build is stale

    def get_ext_filename(self, name):
        return os.path.join(*name.split(".")) + ".compiled.so"

    def build_extension(self, extension):
        """Without a compiler there is no library, and no later step may look for one."""
        try:
            super().build_extension(extension)
        except Exception:
            self.extensions = []
            raise


SOURCE = "sage_nearsep/_counting/loop.c"
LOOP = Extension(
    "sage_nearsep._counting.loop",
    [SOURCE],
    define_macros=[
        ("SOURCE_HASH", "sha256_" + hashlib.sha256(Path(SOURCE).read_bytes()).hexdigest())
    ],
    extra_compile_args=["-O3", "-g0", "-fno-wrapv"],
    optional=True,
)

setup(cmdclass={"build_py": BuildWithHook, "build_ext": BuildLibrary}, ext_modules=[LOOP])
