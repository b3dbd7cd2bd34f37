"""What a killed worker leaves behind."""

from claimdb.run.fallbacks import leave, left_at


def test_the_last_whole_record_counts_wherever_the_next_is_cut(tmp_path):
    path = tmp_path / "left"
    assert left_at(path) is None
    leave(path, {"instances": 1})
    whole = path.stat().st_size
    leave(path, {"instances": 25, "reason": "two\nlines"})
    written = path.read_bytes()
    assert left_at(path)["instances"] == 25
    for size in range(len(written)):
        path.write_bytes(written[:size])
        assert left_at(path) == ({"instances": 1} if size >= whole else None)
    leave(path, {"instances": 3})
    assert left_at(path) == {"instances": 3}


def test_the_file_stays_short(tmp_path):
    path = tmp_path / "left"
    for number in range(30):
        leave(path, [number, "x" * 300_000])
        assert left_at(path)[0] == number
        assert path.stat().st_size < 2 * 10**6
