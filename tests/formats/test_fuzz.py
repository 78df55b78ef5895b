"""Damaged files are read or refused with a message. Set TAKT_FUZZ_ROUNDS for a longer run."""

import os
import random

import pytest

import takt

ROUNDS = int(os.environ.get("TAKT_FUZZ_ROUNDS", 150))
PIECES = [
    *(bytes([byte]) for byte in b";,\t\n\r\"'#[]=-. 0\0\xff\xc3{}"),
    *(b"zero", b"1e999", b"nan", b"9" * 5000, b"[arcs]\n", b"include; Config.cnf\n", b'""', b";;;;", b"\xc2\xb2"),
]


def damaged(data, chance):
    for _ in range(chance.randint(1, 3)):
        start, source = chance.randint(0, len(data)), chance.randint(0, len(data))
        piece = chance.choice([b"", chance.choice(PIECES), chance.choice(PIECES), data[source : source + 30]])
        data = data[:start] + piece + data[start + chance.choice([0, 0, 0, 1, 1, 5, 40, 10_000]) :]
    return data


def outcomes(files, saved, read):
    """What `read` makes of each damaged copy that it does not refuse."""
    path, chance, refused = saved(files), random.Random(1), 0
    for _ in range(ROUNDS):
        name = chance.choice(list(files))
        file = path / name if len(files) > 1 else path
        file.write_bytes(damaged(files[name].encode(), chance))
        try:
            yield read(path)
        except takt.InputError as error:
            assert error.file is not None, error
            refused += 1
        file.write_bytes(files[name].encode())
    assert 0 < refused < ROUNDS


@pytest.mark.parametrize("format", ["pen", "every feature", "pesplib", "timpasslib", "lintim"])
def test_network(format, samples, saved, root, tmp_path, content):
    files = samples.get(format) or {"n.pen": (root / "tests/fixtures/version-1.pen").read_text(encoding="utf-8")}
    for network in outcomes(files, saved, takt.read):
        assert takt.info(network).arcs == len(network.arcs)
        takt.write(network, tmp_path / "out.pen")
        ours, again = content(network), content(takt.read(tmp_path / "out.pen"))
        assert again | {"extra": None} == ours | {"extra": None}


@pytest.mark.parametrize(
    "files", [{"t.json": '{"version": 1, "timetable": {"a": 1, "b": 22}}'}, {"t.tim": "# id; time\n1; 3\n2; 44\n"}]
)
def test_timetable(files, saved):
    for times in outcomes(files, saved, takt.read_timetable):
        assert all(type(time) is int for time in times.values())


def test_thresholds(saved):
    files = {"t.toml": 'default = 3\n[types]\ntransfer = 5.5\n[arcs]\n"a" = 2\n'}
    for thresholds in outcomes(files, saved, takt.read_thresholds):
        assert thresholds.default >= 0
