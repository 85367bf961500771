"""Hatchling runs this whenever pip builds SurveyCalc: for a wheel, a git URL or an editable install."""

import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ResourcesHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            # A copy would go stale, so a checkout compiles its translations each time that it runs.
            build_data["dependencies"].append("babel>=2.14")
            return
        # `import packaging.shipped` would look in the library of that name.
        shipped_files = runpy.run_path(str(Path(self.root, "packaging", "shipped.py")))["shipped_files"]
        for source, place in shipped_files(Path(self.scratch.name)).items():
            build_data["force_include"][str(source)] = place.as_posix()

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
