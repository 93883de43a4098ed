"""How soon Gmsh gets its connection, and what the default pictures and report cost."""

import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import command, verdict


def connection_time():
    with socket.create_server(("127.0.0.1", 0)) as server:
        start = time.perf_counter()
        call = [sys.executable, "-m", "wetmodes", "-onelab", "wetmodes", f"127.0.0.1:{server.getsockname()[1]}"]
        with subprocess.Popen(call), server.accept()[0]:
            return time.perf_counter() - start


if __name__ == "__main__":
    seconds = max(connection_time() for _ in range(5))
    verdict(f"Connection to Gmsh, the worst of five: {seconds:.2f} s (target 1)", seconds < 1)
    with tempfile.TemporaryDirectory() as scratch:
        case = Path(scratch, "beam.toml")
        command("new", "beam", "-o", case)
        plain, whole = command("run", case, "--no-pictures")[0], command("run", case)[0]
    text = f"Model B's pictures and report: {whole - plain:.1f} s, beside {plain:.1f} s for the numbers"
    verdict(f"{text} (target about 20)", whole - plain < 20)
