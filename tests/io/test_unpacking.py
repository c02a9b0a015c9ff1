import gzip
import io
import struct
import tracemalloc
import zipfile

import pytest

from tsformula.errors import DataError, TsformulaWarning
from tsformula.io import read

TEXT = b"year,y\n2001,1\n2002,2\n"


def zipped(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def understated(data):
    """A zip whose directory claims that its one member has ten bytes."""
    at = data.rindex(b"PK\x01\x02") + 24
    return data[:at] + struct.pack("<I", 10) + data[at + 4 :]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped(table=data)])
def test_the_limit_counts_unpacked_bytes(pack):
    data = TEXT + b"\n" * 1000
    assert list(read(io.BytesIO(pack(data)), max_bytes=len(data))["y"]) == [1, 2]
    with pytest.raises(DataError, match="max_bytes="):
        read(io.BytesIO(pack(data)), max_bytes=len(data) - 1)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: understated(zipped(table=data))])
def test_a_file_past_the_limit_is_refused_before_it_is_held(pack, tmp_path):
    (tmp_path / "big").write_bytes(pack(b"0" * 21_000_000))
    tracemalloc.start()
    try:
        with pytest.raises(DataError, match="limit of 20,000,000 bytes"):
            read(tmp_path / "big", max_bytes=20_000_000)
        assert tracemalloc.get_traced_memory()[1] < 8_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(TEXT)[:-9], "damaged"),
        (zipped(a=TEXT)[:-30], "damaged"),
        (zipped(a=TEXT, b=TEXT), "2 files"),
        (bytes(range(256)), "neither text nor a workbook"),
        ("é,è\n".encode() * 5 + b"\xe9,1\n", "Line 6.*encoding="),
    ],
    ids=["cut gzip", "cut zip", "two files", "binary", "stray byte"],
)
def test_bytes_that_are_no_table_are_refused(data, message):
    with pytest.raises(DataError, match=message):
        read(io.BytesIO(data))


def test_a_url_is_never_fetched():
    with pytest.raises(DataError, match="only local files"):
        read("file:///sales.csv")


def test_a_code_page_is_guessed_aloud_or_named():
    data = "год,продажи в магазинах города\n2001,1\n".encode("cp1251")
    with pytest.warns(TsformulaWarning, match="cp1251.*encoding="):
        assert read(io.BytesIO(data)).columns[0] == "год"
    assert read(io.BytesIO(data), encoding="cp1251").columns[0] == "год"
