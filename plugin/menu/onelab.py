"""A client of Gmsh's ONELAB server, protocol 1.3. Only the standard library, since Gmsh waits just five seconds."""

import os
import socket
import struct
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

_START, _STOP, _INFO, _WARNING, _PROGRESS, _MERGE, _PARSE = 1, 2, 10, 11, 13, 20, 21
_PARAMETER, _QUERY, _QUERY_ALL, _CLEAR = 23, 24, 25, 31
_HEADER = struct.Struct("ii")  # the kind of a message, and its length
_UNBOUNDED = 1e200


@dataclass(frozen=True)
class Parameter:
    """A line of the panel. Its name is a path, sorted by leading digits that Gmsh does not show."""

    name: str
    value: float | str
    label: str = ""
    help: str = ""
    visible: bool = True
    read_only: bool = False
    attributes: dict[str, str] = field(default_factory=dict)
    choices: Sequence[str] = ()  # a number with choices is the index of one
    check_box: bool = False
    bounds: tuple[float | None, float | None] = (None, None)
    step: float = 0
    is_file: bool = False

    def encoded(self) -> str:
        attributes = [word for pair in self.attributes.items() for word in pair]
        kind = "string" if isinstance(self.value, str) else "number"
        words = ["1.3", kind, self.name, self.label, self.help, 31, int(self.visible), int(self.read_only)]
        words += [len(self.attributes), *attributes, 0, 1]
        if isinstance(self.value, str):
            words += [self.value, "file" if self.is_file else "generic", len(self.choices), *self.choices]
        else:
            low, high = self.bounds
            count = 2 if self.check_box else len(self.choices)
            words += [float(self.value), -_UNBOUNDED if low is None else low, _UNBOUNDED if high is None else high]
            words += [self.step, -1, count, *range(count), len(self.choices)]
            words += [word for pair in enumerate(self.choices) for word in pair]
        return "".join(str(word).replace("\0", " ") + "\0" for word in words)


def _name_and_value(message: str) -> tuple[str, float | str]:
    words = message.split("\0")
    clients = 9 + 2 * int(words[8])
    values = clients + 1 + 2 * int(words[clients])
    first = words[values + 1] if int(words[values]) else ""
    return words[2], first if words[1] == "string" else float(first or 0)


class Onelab:
    """Every method raises ConnectionError once Gmsh has gone."""

    def __init__(self, name: str, address: str) -> None:
        self.name = name
        if "/" in address or "\\" in address or ":" not in address:
            self._socket = socket.socket(socket.AF_UNIX)
            self._socket.connect(address)
        else:
            host, port = address.rsplit(":", 1)
            self._socket = socket.create_connection((host or "localhost", int(port)))
        self._replies = self._socket.makefile("rb")
        self._send(_START, str(os.getpid()))

    def close(self) -> None:
        self._send(_STOP, "Goodbye")
        self._socket.close()

    def action(self) -> str:
        """initialize, check or compute; stop once the user has pressed it."""
        return self.text(f"{self.name}/Action")

    def text(self, name: str) -> str:
        """Of a string parameter, or of one of Gmsh's options; empty if there is none."""
        self._send(_QUERY, Parameter(name, "").encoded())
        kind, message = self._receive()
        return str(_name_and_value(message)[1]) if kind == _PARAMETER else ""

    def values(self) -> dict[str, float | str]:
        """Of every parameter."""
        found: dict[str, float | str] = {}
        for blank in (Parameter("", 0.0), Parameter("", "")):
            self._send(_QUERY_ALL, blank.encoded())
            while (reply := self._receive())[0] == _QUERY_ALL:
                found.update([_name_and_value(reply[1])])
        return found

    def set(self, parameter: Parameter) -> None:
        self._send(_PARAMETER, parameter.encoded())

    def clear(self, name: str) -> None:
        self._send(_CLEAR, name)

    def say(self, text: str) -> None:
        for line in text.splitlines():
            self._send(_INFO, line)
            self._send(_PROGRESS, line)

    def warn(self, line: str) -> None:
        self._send(_WARNING, line)

    def parse(self, script: str) -> None:
        self._send(_PARSE, script)

    def merge(self, path: Path) -> None:
        """Returns once Gmsh has read the file."""
        if not Path(self.text("General.FileName")).is_file():
            self.parse('SetName "untitled";')  # a model with no name would take this file for its own
        self._send(_MERGE, str(path))
        self.action()

    def _send(self, kind: int, message: str) -> None:
        data = message.encode(errors="surrogateescape")
        self._socket.sendall(_HEADER.pack(kind, len(data)) + data)

    def _receive(self) -> tuple[int, str]:
        header = self._replies.read(_HEADER.size)
        if len(header) < _HEADER.size:
            raise ConnectionError("Gmsh has gone")
        kind, length = _HEADER.unpack(header)
        return kind, self._replies.read(length).decode(errors="surrogateescape")
