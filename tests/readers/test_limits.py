import struct
import zlib

import pytest

import engine
from engine.readers import draft, files, limits, matfile
from tests.readers.samples import TEXT_SAMPLES, edited, mat_file, refused, zipped


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.m").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with refused("huge.m", "larger than 200 MB"):
        engine.load(tmp_path / "huge.m")


def test_a_zip_is_refused_by_the_size_it_declares():
    data = bytearray(zipped({"a.csv": b"from,to\n1,2"}))
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, limits.MOST_BYTES + 1)
    with refused("a.zip", "unpacked", "limit"):
        engine.load_files({"a.zip": bytes(data)})


def test_a_zip_that_understates_its_size_is_damaged():
    data = bytearray(zipped({"a.csv": b"from,to\n" + b"1,2\n" * 100_000}))
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, 20)
    with refused("a.csv is damaged"):
        engine.load_files({"a.zip": bytes(data)})


def test_a_mat_file_is_refused_as_it_unpacks(monkeypatch):
    for module in (files, matfile):
        monkeypatch.setattr(module, "MOST_BYTES", 100_000)
    packed = zlib.compress(bytes(1_000_000))
    with refused("unpacked", "limit"):
        engine.load_files({"a.mat": mat_file({}) + struct.pack("<II", 15, len(packed)) + packed})


def test_too_many_files():
    with refused("more than 5,000 files"):
        engine.load_files({"a.zip": zipped({f"{at}.csv": b"" for at in range(limits.MOST_FILES + 1)})})


def test_a_zip_in_a_zip_is_not_opened():
    with refused("inner.zip", "not opened"):
        engine.load_files({"a.zip": zipped({"inner.zip": zipped(TEXT_SAMPLES["cdf"])})})


def test_zip_members_are_never_written(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    assert engine.load_files({"a.zip": zipped({"../escape.csv": b"from,to\n1,2"})}).buses == ("1", "2")
    assert [path.name for path in tmp_path.rglob("*")] == ["work"]


@pytest.mark.parametrize("limit", ["MOST_BUSES", "MOST_BRANCHES"])
def test_too_large_a_grid(limit, monkeypatch):
    monkeypatch.setattr(draft, limit, 3)
    with refused("six.cdf, line", "more than 3", "limit"):
        edited("cdf")


def test_several_grids_at_once_are_refused():
    with refused("several grids", "six.cdf", "six.m"):
        engine.load_files(TEXT_SAMPLES["cdf"] | TEXT_SAMPLES["matpower"])
