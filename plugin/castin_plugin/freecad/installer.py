"""Puts the workbench, and the packages that it needs, into FreeCAD's Mod folder."""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import castin_plugin
import castin_proto
from castin_plugin.freecad.installation import RECORD_NAME, Installation

# The protobuf that FreeCAD's Addon Manager gives other add-ons: one process can load only one.
_PACKAGES = ("grpcio>=1.71.2", "protobuf>=5.29.6,<5.30")
_START = "from castin_plugin.freecad.gui import workbench\n\nworkbench.register()\n"
_PROBE = """import FreeCAD, json, platform, sys
found = FreeCAD.Version()[0], FreeCAD.getUserAppDataDir(), "%d.%d" % sys.version_info[:2], platform.machine()
print("\\ncastin:" + json.dumps(found), flush=True)
"""
_PROGRAMS = ("freecadcmd", "FreeCADCmd", "freecad.cmd")
_ASK_VERSION = "give --freecad, or the --python-version that FreeCAD shows under Help > About"


class InstallError(Exception):
    """One line that names the cause."""


@dataclass(frozen=True)
class Target:
    mod_folder: Path
    python_version: str
    # FreeCAD's processor type, if it is known.
    machine: str = ""


def default_mod_folder(system: str, environment: Mapping[str, str], home: Path) -> Path:
    if system == "win32":
        data = environment.get("APPDATA") or home / "AppData" / "Roaming"
    elif system == "darwin":
        data = home / "Library" / "Application Support"
    else:
        data = environment.get("XDG_DATA_HOME") or home / ".local" / "share"
    return Path(data) / "FreeCAD" / "Mod"


def find_program(system: str, environment: Mapping[str, str], home: Path) -> Path | None:
    """On the search path, else the newest in the system's usual places."""
    for name in _PROGRAMS:
        if found := shutil.which(name, path=environment.get("PATH", "")):
            return Path(found)
    if system == "win32":
        places = (("ProgramFiles", ""), ("LOCALAPPDATA", "Programs"))
        folders = [Path(environment[name], below) for name, below in places if name in environment]
        pattern = "FreeCAD*/bin/[Ff]ree[Cc][Aa][Dd][Cc]md.exe"
    elif system == "darwin":
        folders = [Path("/Applications"), home / "Applications"]
        pattern = "FreeCAD*.app/Contents/Resources/bin/[Ff]ree[Cc][Aa][Dd][Cc]md"
    else:
        return None
    programs = [(path.relative_to(folder), path) for folder in folders for path in folder.glob(pattern)]
    return max(programs)[1] if programs else None


def find_target(program: Path | None, python_version: str, mod_folder: Path | None) -> Target:
    here = (sys.platform, os.environ, Path.home())
    if python_version and not program:
        target = Target(default_mod_folder(*here), python_version)
    elif program := program or find_program(*here):
        target = _ask(program)
    else:
        raise InstallError(f"FreeCAD was not found; {_ASK_VERSION}")
    version = python_version or target.python_version
    match = re.fullmatch(r"(3\.(\d+))(\.\d+)?", version)
    if not match or int(match[2]) < 11:
        raise InstallError(f"the workbench needs a FreeCAD with Python 3.11 or later, not {version!r}")
    return replace(target, mod_folder=mod_folder or target.mod_folder, python_version=match[1])


def _ask(program: Path) -> Target:
    try:
        answer = subprocess.run(
            [program, "-c", f"exec({_PROBE!r})"], stdin=subprocess.DEVNULL, capture_output=True, timeout=120
        ).stdout
    except (OSError, subprocess.TimeoutExpired) as error:
        cause = error.strerror if isinstance(error, OSError) else "it gave no answer"
        raise InstallError(f"{program} could not be run: {cause}") from None
    if not (line := re.search(rb"^castin:(\[.*\])", answer, re.MULTILINE)):
        raise InstallError(f"{program} did not answer as freecadcmd does; {_ASK_VERSION}")
    major, data, version, machine = json.loads(line[1])
    if major == "0":
        raise InstallError(f"{program} is older than FreeCAD 1.0, which the workbench needs")
    return Target(Path(data) / "Mod", version, machine)


def install(target: Target, server_command: Sequence[str]) -> Path:
    """An earlier installation is replaced only once the new one is complete."""
    folder = target.mod_folder / "CastIn"
    if folder.exists() and not (folder / RECORD_NAME).exists():
        raise InstallError(f"{folder} was not installed by castin; move it away first")
    try:
        target.mod_folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.mod_folder, ignore_cleanup_errors=True) as scratch:
            new = Path(scratch, "new")
            _fetch_packages(target, new)
            for package in (castin_plugin, castin_proto):
                ignore = shutil.ignore_patterns("__pycache__", "web")
                shutil.copytree(package.__path__[0], new / package.__name__, ignore=ignore)
            (new / "InitGui.py").write_text(_START)
            Installation(target.python_version, tuple(server_command)).write(new)
            if folder.exists():
                folder.rename(Path(scratch, "old"))
            new.rename(folder)
    except OSError as error:
        raise InstallError(f"{folder} could not be written (is FreeCAD running?): {error.strerror}") from None
    return folder


def _fetch_packages(target: Target, folder: Path) -> None:
    command = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--no-compile",
    ]
    command += ["--only-binary=:all:", "--python-version", target.python_version, "--target", str(folder)]
    if sys.platform == "darwin" and target.machine not in ("", platform.machine()):
        command += ["--platform", f"macosx_12_0_{target.machine}"]
    result = subprocess.run([*command, *_PACKAGES], capture_output=True, text=True, errors="replace")
    if result.returncode:
        cause = result.stderr.strip().rpartition("\n")[2]
        raise InstallError(
            f"pip could not fetch grpcio and protobuf for Python {target.python_version}: {cause}"
        )
