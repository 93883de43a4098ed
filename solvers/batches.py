"""Long work in pieces, which bound the memory of its temporaries."""


def batches(count: int, length: int) -> list[slice]:
    """Slices over `count` items, each of `length` but the last. None is empty."""
    length = max(1, length)
    return [slice(first, min(first + length, count)) for first in range(0, count, length)]
