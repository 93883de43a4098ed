"""Writing a file whole or not at all, and never over one of the user's."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wetmodes.meshing.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path, which takes the place of `path` once the block has written it."""
    draft = path.with_name(f".{path.stem}.{os.getpid()}.part{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror or error}). Choose another place") from None


def write_own_file(path: Path, text: str) -> None:
    """A file that is there already is replaced only if its first line says that wetmodes wrote it."""
    with replacing(path) as draft:
        if path.exists():
            with path.open("rb") as old:
                if b"wetmodes" not in old.readline(200).lower():
                    raise InputError(f"{path}: it exists, and wetmodes did not write it. Choose another name")
        draft.write_text(text, encoding="utf-8")
