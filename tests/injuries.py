"""Real damage to a working folder, and the doctor's view of it."""

import random
import re
import shlex
import threading
import zipfile

from ilish_services.scheduler import Scheduler, examine

BLOCK, HEADERS = 262_144, 12_288  # of a DuckDB file


def scribble(path, offset=None, size=16):
    """Overwrite a few bytes, by default in the middle, each with another."""
    content = bytearray(path.read_bytes())
    offset = len(content) // 2 if offset is None else offset
    rng = random.Random(offset)
    for place in range(offset, min(offset + size, len(content))):
        content[place] ^= rng.randrange(1, 256)
    path.write_bytes(content)


def cut(path, share=0.5):
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])


def spoil_table(workspace, table):
    """Damage a block that only a reading of this table meets. The file still opens."""
    with workspace.home.warehouse.connect() as db:
        ((block,),) = db.execute(f"SELECT max(block_id) FROM pragma_storage_info('{table}')").fetchall()
    scribble(workspace.home.warehouse.path, HEADERS + block * BLOCK + 1000)


def zip_as_format_1(workspace, name):
    """A backup that nobody read: the zip is sound, whatever the warehouse in it."""
    path = workspace.home.warehouse.backups / name
    path.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(workspace.home.warehouse.path, "warehouse.duckdb")
    return path


def night(workspace):
    with Scheduler(workspace, threading.Event()) as scheduler:
        return scheduler.run_once()


def doctor(workspace):
    return {check.name: check for check in examine(workspace.home)}


def failing(workspace):
    return {name: check.message for name, check in doctor(workspace).items() if check.verdict == "fail"}


def commands_in(message):
    """The arguments of each command that a message gives."""
    return [shlex.split(text) for text in re.findall(r"`ilish ([^`]+)`", message)]
