"""What pyproject.toml cannot say: a file in site-packages itself, and an optional library."""

import os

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

    def get_ext_filename(self, name):
        return os.path.join(*name.split(".")) + ".compiled.so"


LOOP = Extension(
    "sage_nearsep._counting.loop",
    ["sage_nearsep/_counting/loop.c"],
    extra_compile_args=["-O3", "-g0", "-fno-wrapv"],
    optional=True,
)

setup(cmdclass={"build_py": BuildWithHook, "build_ext": BuildLibrary}, ext_modules=[LOOP])
