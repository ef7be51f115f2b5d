"""Build step: compile the translations, and map them with the templates and static files under ``emission/``."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ResourcesHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        runpy.run_path(str(root / "locale" / "catalogues.py"))["compile_stale"]()
        if version == "editable":  # a checkout serves them from where they are
            return
        for path in (root / "templates", root / "static", *(root / "locale").rglob("*.mo")):
            build_data["force_include"][str(path)] = f"emission/{path.relative_to(root).as_posix()}"
