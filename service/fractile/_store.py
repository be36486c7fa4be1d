"""Saved results and posteriors, in one SQLite file.

Format 1 is the two tables below; `result` and `study` hold the serialised messages. A change is one
transaction, so a crash or a full disk leaves the store as it was.
"""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from google.protobuf.message import DecodeError

from fractile._errors import BadValueError, at, closest, quote
from fractile._home import home
from fractile._result import Result
from fractile.v1 import result_pb2
from fractile.v1.store_pb2 import SavedResult
from fractile.v1.study_pb2 import Study

FORMAT = 1

_APPLICATION = int.from_bytes(b"Frct")
_NAME = r"\w[\w.-]{0,99}"
_WAIT = 30  # seconds, for another process's write
_SCHEMA = (
    # A name outlives its results, so that NAME@VERSION never comes to mean something else.
    "CREATE TABLE names (name TEXT PRIMARY KEY, last_version INTEGER NOT NULL)",
    """CREATE TABLE results (
        name TEXT NOT NULL, version INTEGER NOT NULL, analysis TEXT NOT NULL, title TEXT NOT NULL,
        status INTEGER NOT NULL, saved_at TEXT NOT NULL, result BLOB NOT NULL, study BLOB NOT NULL,
        PRIMARY KEY (name, version))""",
    f"PRAGMA application_id = {_APPLICATION}",
    f"PRAGMA user_version = {FORMAT}",
)
_LISTED = ("name", "version", "analysis", "title", "status", "saved_at")


class StoreError(OSError):
    """The store's file could not be read or written."""


def check_name(name: str) -> None:
    if not re.fullmatch(_NAME, name):
        raise BadValueError(f"{quote(name)} cannot be a name; use up to 100 letters, digits, _, . and -")


class Store:
    """The results saved under `FRACTILE_HOME`. A reference is NAME@VERSION, or NAME for the latest version.

    An unknown reference raises `StudyError`, and a file that cannot be used raises `OSError`.
    """

    def results(self) -> list[SavedResult]:
        """Every version, by name and then by version."""
        return page("", -1)

    def get(self, reference: str) -> Result:
        with at("reference"):
            return Result(read_result(reference))

    def study(self, reference: str) -> Study:
        """The study that gave a result, with its tables. Running it gives that result again."""
        with at("reference"):
            return read_study(reference)

    def delete(self, reference: str, *, all_versions: bool = False) -> list[str]:
        """Returns what was deleted. A bare name with several versions needs `all_versions`."""
        with at("reference"), _transaction("change") as db:
            name, version = _find(db, reference)
            if "@" in reference and all_versions:
                raise BadValueError(f"{quote(reference)} is one version; give the bare name to delete all")
            versions = [version] if "@" in reference else _versions(db, name)
            if len(versions) > 1 and not all_versions:
                raise BadValueError(
                    f"{quote(name)} has {len(versions)} versions; name one, as in {name}@{version}, or ask for all"
                )
            db.executemany("DELETE FROM results WHERE name = ? AND version = ?", [(name, v) for v in versions])
        return [f"{name}@{v}" for v in versions]


def page(after: str, size: int) -> list[SavedResult]:
    """The versions that follow NAME@VERSION. A size of -1 takes all."""
    name, version = _parse(after) if after else ("", None)
    query = f"SELECT {', '.join(_LISTED)} FROM results WHERE (name, version) > (?, ?) ORDER BY name, version LIMIT ?"
    with _transaction("read") as db:
        rows = db.execute(query, (name, version or 0, size))
        return [SavedResult(**dict(zip(_LISTED, row, strict=True))) for row in rows]


def read_result(reference: str) -> result_pb2.Result:
    with _transaction("read") as db:
        found = db.execute("SELECT result FROM results WHERE name = ? AND version = ?", _find(db, reference))
        return result_pb2.Result.FromString(found.fetchone()[0])


def read_study(reference: str) -> Study:
    with _transaction("read") as db:
        found = db.execute("SELECT study FROM results WHERE name = ? AND version = ?", _find(db, reference))
        return Study.FromString(found.fetchone()[0])


def check_writable() -> None:
    """Fail before the work, rather than after it."""
    with _transaction("create"):
        pass


def save(name: str, study: Study, result: result_pb2.Result) -> None:
    """Keep the result as the name's next version, which its provenance then gives."""
    with _transaction("create") as db:
        db.execute("INSERT OR IGNORE INTO names VALUES (?, 0)", (name,))
        db.execute("UPDATE names SET last_version = last_version + 1 WHERE name = ?", (name,))
        (version,) = db.execute("SELECT last_version FROM names WHERE name = ?", (name,)).fetchone()
        result.provenance.saved_as = f"{name}@{version}"
        now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        listed = name, version, result.WhichOneof("analysis"), result.title, result.status, now
        blobs = result.SerializeToString(), study.SerializeToString()
        db.execute("INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?)", listed + blobs)


def _parse(reference: str) -> tuple[str, int | None]:
    if not (match := re.fullmatch(rf"({_NAME})(?:@([0-9]{{1,9}}))?", reference)):
        raise BadValueError(f"{quote(reference)} is not a saved result's name; write NAME or NAME@VERSION")
    return match[1], int(match[2]) if match[2] else None


def _versions(db: sqlite3.Connection, name: str) -> list[int]:
    return [row[0] for row in db.execute("SELECT version FROM results WHERE name = ? ORDER BY version", (name,))]


def _find(db: sqlite3.Connection, reference: str) -> tuple[str, int]:
    name, version = _parse(reference)
    if not (versions := _versions(db, name)):
        match = closest(name, [row[0] for row in db.execute("SELECT DISTINCT name FROM results LIMIT 10000")])
        remedy = f"did you mean {quote(match)}?" if match else "first run the study that has this name in `save_as`"
        raise BadValueError(f"nothing is saved as {quote(name)}; {remedy}")
    if version is not None and version not in versions:
        raise BadValueError(f"{quote(name)} has no version {version}; its latest is {name}@{versions[-1]}")
    return name, version or versions[-1]


@contextmanager
def _transaction(purpose: str) -> Iterator[sqlite3.Connection]:
    """To `read`, to `change`, or to change and if need be `create`. A store that does not exist is empty."""
    path = home() / "store.sqlite3"
    try:
        if purpose == "create":
            path.parent.mkdir(parents=True, exist_ok=True)
        with closing(_begin(path if purpose == "create" or path.exists() else ":memory:", purpose)) as db:
            yield db
            db.execute("COMMIT" if purpose != "read" else "ROLLBACK")  # closing without it rolls back
    except (sqlite3.Error, OSError, DecodeError) as error:
        action = "read" if purpose == "read" else "written, and is unchanged"
        raise StoreError(f"the store {path} cannot be {action}: {error}. FRACTILE_HOME names its folder") from None


def _begin(path: Path | str, purpose: str) -> sqlite3.Connection:
    db = sqlite3.connect(path, timeout=_WAIT, isolation_level=None)
    try:
        db.execute("BEGIN" if purpose == "read" else "BEGIN IMMEDIATE")
        queries = "PRAGMA application_id", "PRAGMA user_version", "SELECT count(*) FROM sqlite_master"
        found: list[Any] = [db.execute(query).fetchone()[0] for query in queries]
        if not any(found) and purpose == "read" and path != ":memory:":
            db.close()
            return _begin(":memory:", purpose)
        if not any(found):
            for statement in _SCHEMA:
                db.execute(statement)
        elif found[0] != _APPLICATION:
            raise OSError("it is another program's database")
        elif found[1] > FORMAT:
            raise OSError(f"it has format {found[1]}, and this release reads {FORMAT}; upgrade Fractile")
    except BaseException:
        db.close()
        raise
    return db
