"""The one folder in which the page reads and writes."""

import contextlib
import os
from dataclasses import dataclass
from pathlib import Path

from castin_plugin.errors import ServiceError
from castin_plugin.host.settings import Files
from castin_plugin.inputs import label

MODEL_SUFFIXES = (".ifc", ".ifczip")
# What `castin check` writes beside a model.
_ANNOTATED = ".checked.ifc"


@dataclass(frozen=True)
class Folder:
    path: Path
    # The model that the command named. Then no other in the folder is offered.
    model: str = ""
    # As the command named them, absolute.
    project: Path | None = None
    loads: Path | None = None
    # castin made it for a dropped model, and removes it at the end.
    temporary: bool = False

    def models(self) -> list[str]:
        """The newest first."""
        if self.model:
            return [self.model]
        found = {}
        with contextlib.suppress(OSError), os.scandir(self.path) as entries:
            for entry in entries:
                name = entry.name
                is_model = name.lower().endswith(MODEL_SUFFIXES) and not name.endswith(_ANNOTATED)
                with contextlib.suppress(OSError):
                    if is_model and name[0] not in ".~" and entry.is_file() and self.holds(Path(entry)):
                        found[name] = entry.stat().st_mtime_ns
        return sorted(found, key=lambda name: (-found[name], name))

    def holds(self, path: Path) -> bool:
        """A link that leads out of the folder is not in it."""
        return path.resolve().is_relative_to(self.path.resolve())

    def beside(self, name: str) -> Path:
        """For any file name that comes from the page."""
        if (
            not name.isprintable()
            or name.strip(". ") == ""
            or set(name) & set("/\\:")
            or not self.holds(self.path / name)
        ):
            raise ServiceError(f"{label(name)} is not a file beside the model")
        return self.path / name

    def files_of(self, model: str) -> Files:
        return Files(self.path / model, str(self.project or ""), str(self.loads or ""))
