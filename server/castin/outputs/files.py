"""Puts bytes on the disk: whole or not at all, inside the output folder, and never over an input."""

import os
import tempfile
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from castin_geometry.errors import InputError


def output_path(folder: Path, name: str, protected: Collection[Path]) -> Path:
    """Where a file of this name may be written. Raises InputError if nowhere."""
    if Path(name).name != name or "\0" in name:
        raise InputError(f"{name!r} cannot name a file in the output folder")
    path = folder / name
    identity = _identity(path)
    if identity is not None and any(_identity(other) == identity for other in protected):
        raise InputError(f"{path} is an input and is not written over; choose another output folder")
    return path


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for every name of one file, be it a symbolic link, a hard link or another letter case."""
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_dev, found.st_ino


def require_writable(folder: Path) -> None:
    """Makes the folder, so that a long run does not find out at its end that it cannot."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (FileExistsError, NotADirectoryError) as error:
        raise InputError(f"cannot write into {folder}: it, or what it lies in, is not a folder") from error
    except OSError as error:
        raise InputError(f"cannot write into {folder}: {error.strerror}") from error


def write_whole(path: Path, content: bytes) -> None:
    """Renames a finished file into place, which replaces a link of that name instead of following it."""
    draft = path.with_name(f".castin-{os.urandom(8).hex()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except FileExistsError as error:
        raise InputError(f"cannot write {path}: {error.filename} is not a folder") from error
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def set_aside(path: Path, protected: Collection[Path]) -> None:
    """Renames what an earlier run wrote, so that it is not taken for today's result."""
    if path.is_file():
        try:
            path.replace(output_path(path.parent, f"{path.name}.outdated", protected))
        except OSError as error:
            raise InputError(f"{path} is outdated and cannot be renamed: {error.strerror}") from error
