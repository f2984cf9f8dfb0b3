"""What starting a child process, or keeping a file for the next process, needs on each system."""

import os
import stat
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

# Ctrl-C is for the parent, which then stops its children.
APART: dict[str, Any]
if sys.platform == "win32":
    APART = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    APART = {"start_new_session": True}


def search_path() -> str:
    """The PYTHONPATH with which a child imports what this process does."""
    return os.pathsep.join(map(os.path.abspath, sys.path))


def own_temporary_folder(name: str) -> Path:
    """What is kept there is trusted, so a folder that another account could have written is refused."""
    if sys.platform == "win32":
        folder = Path(tempfile.gettempdir(), name).resolve()
        if not folder.is_relative_to(os.environ.get("USERPROFILE") or "nowhere"):  # as a service's may not be
            raise PermissionError(f"{folder} is not this account's alone")
        folder.mkdir(exist_ok=True)
    else:
        folder = Path(tempfile.gettempdir(), f"{name}-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o022:
            raise PermissionError(f"{folder} is not this account's alone")
    return folder
