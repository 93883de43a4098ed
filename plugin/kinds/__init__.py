"""A folder for each kind of structure: `table.py` has its keys, `KIND.toml` its example, and `setup.py` builds it.

An example that needs a drawing has it in `KIND.geo`.
"""

from pathlib import Path

TEMPLATES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*/*.toml"))}
