"""The finished steps of a run, kept in one file so that the same run can go on after a kill or a full disk.

The file's name is a fingerprint of all that the numbers depend on. Each step is appended with its checksum, so that
one cut short is dropped.
"""

import hashlib
import io
import json
import os
import pickle
import struct
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import is_dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO, Self

from wetmodes.case.case import BaseCase
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.sources import recording
from wetmodes.version import __version__

_PREFIX = ".checkpoint-"
_HEAD = struct.Struct("<32s32sQ")  # a step's key, the checksum of key and contents, and their length
_SYNC_EVERY = 5  # s; a kill loses nothing, and a power cut only the steps since the last flush to disk
_ARRAY_MAKERS = ("ndarray", "dtype", "_reconstruct", "scalar")


def fingerprint(case: BaseCase, engine: str) -> str:
    """Of a case with the contents of the files that it names, of the engine and its options, and of the program."""
    keys = json.dumps(case.model_dump(), default=_contents, sort_keys=True)
    options = os.environ.get("PETSC_OPTIONS", "")
    return hashlib.sha256(f"{keys} {engine} {options} {__version__}".encode()).hexdigest()


def _contents(path: Path) -> str:
    try:
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        pass  # its reader will say what is wrong
    return str(path)


@cache
def _program() -> str:
    """Our source, which a clone can change within one version, and the libraries that mesh and solve."""
    from importlib.metadata import distributions

    digest = hashlib.sha256()
    for package in ("wetmodes", "wetmodes.meshing", "wetmodes.solvers"):
        for path in sorted(Path(import_module(package).__path__[0]).rglob("*.py")):
            digest.update(path.read_bytes())
    libraries = [found.version for name in ("gmsh", "numpy", "scipy") for found in distributions(name=name)]
    return f"{digest.hexdigest()} {libraries}"


class Checkpoint:
    def __init__(self, folder: Path, say: Callable[[str], None] = lambda sentence: None) -> None:
        self._folder, self.say = folder, say
        self._path = folder / _PREFIX
        self._places: dict[bytes, int] = {}
        self._sources: set[str] = set()
        self._end, self._synced = 0, time.monotonic()

    @contextmanager
    def opened(self, fingerprint: str) -> Iterator[None]:
        """For one run. Its steps also depend on the files that it reads, such as those that a deck includes."""
        name = hashlib.sha256(f"{fingerprint} {_program()}".encode()).hexdigest()[:32]
        self._path = self._folder / f"{_PREFIX}{name}"
        new_folder, new_file = not self._folder.exists(), not self._path.exists()
        if not new_file:
            self._find_steps()
        try:
            with recording() as self._sources:
                yield
        except InputError:  # the case must change, and until then should leave nothing behind
            with suppress(OSError):
                if new_file:
                    self._path.unlink()
                if new_folder:
                    self._folder.rmdir()
            raise

    def _find_steps(self) -> None:
        with self._path.open("rb") as file:
            while record := _next_record(file):
                self._places[record[0]], self._end = self._end, file.tell()

    def key(self, step: str) -> bytes:
        return hashlib.sha256(f"{self._path.name} {sorted(self._sources)} {step}".encode()).digest()

    def __contains__(self, key: bytes) -> bool:
        return key in self._places

    def get(self, key: bytes) -> Any:
        """None if it cannot be read."""
        try:
            with self._path.open("rb") as file:
                file.seek(self._places[key])
                record = _next_record(file)
            return _ValuesOnly(io.BytesIO(record[1])).load() if record and record[0] == key else None
        except (OSError, EOFError, pickle.UnpicklingError):
            return None

    def put(self, key: bytes, value: Any) -> None:
        contents = pickle.dumps(value, protocol=4)
        record = _HEAD.pack(key, hashlib.sha256(key + contents).digest(), len(contents)) + contents
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with self._path.open("ab") as file:
                if file.tell() > self._end:
                    file.truncate(self._end)
                file.write(record)
                if time.monotonic() - self._synced > _SYNC_EVERY:
                    file.flush()
                    os.fsync(file.fileno())
                    self._synced = time.monotonic()
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self._folder)) from None
        self._end += len(record)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        """The block saves the results. With that done it is spent, and so are those of other cases in its folder."""
        if error is None:
            for path in self._folder.glob(f"{_PREFIX}{'[0-9a-f]' * 32}"):
                path.unlink(missing_ok=True)
        elif self._end and isinstance(error, OSError | KeyboardInterrupt):
            error.add_note("The finished steps are saved, and the same run will go on from there")


def _next_record(file: BinaryIO) -> tuple[bytes, bytes] | None:
    """The key and contents of a step, if it is whole."""
    head = file.read(_HEAD.size)
    if len(head) < _HEAD.size:
        return None
    key, checksum, length = _HEAD.unpack(head)
    contents = file.read(min(length, os.fstat(file.fileno()).st_size))
    return (key, contents) if hashlib.sha256(key + contents).digest() == checksum else None


class _ValuesOnly(pickle.Unpickler):
    """Builds arrays and our own dataclasses, and runs nothing else that a file may name."""

    def find_class(self, module: str, name: str) -> Any:
        package = module.partition(".")[0]
        if (package == "numpy" and name in _ARRAY_MAKERS) or (module, name) == ("builtins", "complex"):
            return super().find_class(module, name)
        if package == "wetmodes" and "__" not in module and is_dataclass(found := super().find_class(module, name)):
            return found
        raise pickle.UnpicklingError(f"{module}.{name} is not a plain value")
