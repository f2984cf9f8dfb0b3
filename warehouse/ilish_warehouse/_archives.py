"""A backup's file: a zip of the warehouse, ilish.toml and the saved mappings."""

import os
import shutil
import zipfile
import zlib
from pathlib import Path

from ilish import IlishError

_SETTINGS = "ilish.toml"
_MAPPINGS = "mappings"


def write_archive(database: Path, target: Path) -> None:
    """It appears whole or not at all."""
    home = database.parent
    members = [
        database,
        Path(f"{database}.wal"),
        home / _SETTINGS,
        *sorted((home / _MAPPINGS).glob("*.json")),
    ]
    draft = target.with_name(f"{target.name}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as file:
            with zipfile.ZipFile(
                file, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
            ) as archive:
                for path in filter(Path.exists, members):
                    archive.write(path, path.relative_to(home))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        if draft.exists():
            draft.unlink()
        raise IlishError(
            f"The backup {target} cannot be written: {error.strerror}. Free some space, or check the folder. "
            "The warehouse is unchanged."
        ) from None


def unpack_archive(source: Path, database_name: str, folder: Path) -> list[Path]:
    """Unpack the parts that a backup can have, and return them, relative to `folder`."""
    try:
        with zipfile.ZipFile(source) as archive:
            if database_name not in archive.namelist():
                raise IlishError(f"{source} holds no warehouse. Name a file made by `ilish backup`.")
            parts = []
            for name in archive.namelist():
                part = Path(name)
                is_mapping = part.parent == Path(_MAPPINGS) and part.suffix == ".json"
                if is_mapping or name in (database_name, f"{database_name}.wal", _SETTINGS):
                    (folder / part).parent.mkdir(parents=True, exist_ok=True)
                    with archive.open(name) as packed, (folder / part).open("wb") as file:
                        shutil.copyfileobj(packed, file)
                        file.flush()
                        os.fsync(file.fileno())
                    parts.append(part)
            return parts
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise IlishError(f"{source} is damaged, or is no backup. Try another. Nothing was changed.") from None
