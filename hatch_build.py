"""Puts the compiled kernels into a wheel, for each level of this family of processors."""

import re
import subprocess
import sys
import sysconfig
import tempfile
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileKernels(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            return
        command = [sys.executable, "-B", "-m", "portfolio.kernels.shipping", self._scratch.name]
        if subprocess.run(command, cwd=self.root).returncode:
            self.app.display_warning(
                "This wheel has no compiled kernels: its first run builds them."
            )
            return
        build_data["force_include"][self._scratch.name] = "portfolio/kernels/compiled"
        build_data["tag"] = "py3-none-" + re.sub(r"\W", "_", sysconfig.get_platform())
        build_data["pure_python"] = False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
