"""How a flexible structure vibrates in the sea.

The names in `__all__` are the public interface; the modules behind them are not. Each is imported on first use, so
that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wetmodes.version import __version__ as __version__

if TYPE_CHECKING:
    from wetmodes._public import *  # noqa: F403


def __getattr__(name: str) -> Any:
    # `from wetmodes import module` asks here first, and must not start the import of everything.
    from importlib.util import find_spec

    if name != "__all__" and (name.startswith("_") or find_spec(f"wetmodes.{name}")):
        raise AttributeError(f"module 'wetmodes' has no attribute {name!r}")
    public = import_module("wetmodes._public")
    if name == "__all__":
        return sorted(known for known in vars(public) if not known.startswith("_"))
    if name not in vars(public):
        raise AttributeError(f"module 'wetmodes' has no attribute {name!r}")
    return getattr(public, name)


def __dir__() -> list[str]:
    return [*__getattr__("__all__"), "__version__"]
