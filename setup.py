"""The one thing that pyproject.toml cannot say: a file that belongs in site-packages itself."""

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithHook(build_py):
    """Puts ``sage_nearsep_flint.pth`` at the top of the wheel, even of an editable one."""

    def run(self):
        super().run()
        wheel = self.get_finalized_command("install").install_lib
        folder = wheel if self.editable_mode else self.build_lib
        self.copy_file("sage_nearsep_flint.pth", folder)


setup(cmdclass={"build_py": BuildWithHook})
