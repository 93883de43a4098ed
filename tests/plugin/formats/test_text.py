"""A file gives the same text however it was saved."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wetmodes.formats.text import read_text
from wetmodes.meshing.errors import InputError


def read(folder: Path, data: bytes) -> str:
    path = folder / "浮体 model.txt"
    path.write_bytes(data)
    return read_text(path)


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_with_any_line_end(tmp_path, mark, encoding, end):
    text = "# 一様な梁, Modèle\n\nlength = 10\n"
    assert read(tmp_path, (mark + text.replace("\n", end)).encode(encoding)) == text


@pytest.mark.parametrize("text", ["# 浮体のモデル", "時間,加速度(gal)", "Hs波高", "# 梁\n", "ｶｿｸﾄﾞ,gal", "t,変位"])
def test_shift_jis(tmp_path, text):
    assert read(tmp_path, text.encode("cp932")) == text


@pytest.mark.parametrize(
    "text", ["cm/s²", "Modèle", "éléments", "Größe", "20 °C ±1", "N·m²", "the beam’s end", "d’état", "1990’s", "ação"]
)
def test_windows_1252_does_not_turn_japanese(tmp_path, text):
    assert read(tmp_path, text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("data", "text"),
    [(b"", ""), (b"a\r\n\x1a", "a\n"), ("a\n".encode("utf-8-sig") * 2, "a\na\n"), ("é".encode("utf-32"), "é")],
)
def test_marks_are_not_text(tmp_path, data, text):
    assert read(tmp_path, data) == text


@pytest.mark.parametrize("data", [b"PK\x03\x04\x14\x00", bytes(64), bytes(range(256)), b"\xff\xfea\x00b"])
def test_binary_is_refused(tmp_path, data):
    with pytest.raises(InputError, match=r"model\.txt is binary"):
        read(tmp_path, data)


def test_refusals_name_the_file(tmp_path):
    path = tmp_path / "a.txt"
    with pytest.raises(InputError, match=re.escape(f"{path} does not exist")):
        read_text(path)
    with pytest.raises(InputError, match=re.escape(f"{tmp_path} is a folder")):
        read_text(tmp_path)
    path.write_text("12345")
    assert read_text(path, limit=5) == "12345"
    with pytest.raises(InputError, match=r"a\.txt has 5 bytes, over the limit of 4"):
        read_text(path, limit=4)


def test_unreadable_file(tmp_path, monkeypatch):
    def denied(path):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "read_bytes", denied)
    with pytest.raises(InputError, match=r"model\.txt cannot be read: Permission denied"):
        read(tmp_path, b"a")


@settings(derandomize=True, database=None, deadline=None)
@given(st.binary(max_size=40))
def test_any_bytes_give_text_or_our_error(tmp_path_factory, data):
    try:
        assert "\r" not in read(tmp_path_factory.getbasetemp(), data)
    except InputError as error:
        assert "model.txt" in str(error)
