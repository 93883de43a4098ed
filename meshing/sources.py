"""A record of what was read from users' files, by which a checkpoint knows that none has changed."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_digests: ContextVar[set[str] | None] = ContextVar("digests", default=None)


@contextmanager
def recording() -> Iterator[set[str]]:
    """The digests of all that is read within the block."""
    digests: set[str] = set()
    token = _digests.set(digests)
    try:
        yield digests
    finally:
        _digests.reset(token)


def note(contents: bytes) -> bytes:
    """Every reader passes what it has read through this."""
    if (digests := _digests.get()) is not None:
        digests.add(hashlib.sha256(contents).hexdigest())
    return contents
