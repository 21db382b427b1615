# SPDX-License-Identifier: GPL-2.0-or-later
"""Which release of FRR the build takes, against a mock of Debian's archive."""

import pytest


def test_the_listed_release_comes_first_and_the_option_overrides(archive):
    assert "note:" not in archive.prepare().stderr
    assert archive.taken() == ("10.7.1", "10.7")

    archive.prepare("--with-frr=10.3")
    assert archive.taken() == ("10.3", "10.3")


def test_a_later_release_of_the_series_is_next(archive):
    archive.publish("forky", "10.7.2")

    notes = archive.prepare().stderr

    assert "FRR 10.7.1 cannot be had" in notes and "taking FRR 10.7.2" in notes
    assert archive.taken() == ("10.7.2", "10.7")


@pytest.mark.parametrize(
    "change",
    [
        lambda archive: archive.publish("forky", "10.8"),
        lambda archive: archive.publish("forky", "10.7.2", top="int other;\n"),
        lambda archive: archive.withdraw("forky"),
    ],
    ids=["next series", "patches do not apply", "no suite"],
)
def test_otherwise_it_is_10_3_and_stays_so(archive, change):
    change(archive)

    assert "taking FRR 10.3 instead" in archive.prepare().stderr
    assert "note:" not in archive.prepare().stderr
    assert archive.taken() == ("10.3", "10.3")


def test_a_series_that_was_asked_for_is_not_replaced(archive):
    archive.withdraw("forky")

    result = archive.prepare("--with-frr=10.7")

    assert result.returncode != 0
    assert "no release of FRR could be fetched" in result.stderr


def test_a_tampered_release_stops_the_build(archive):
    archive.publish("forky", "10.7.1", top="int tampered;\n")

    result = archive.prepare()

    assert result.returncode != 0 and "checksum mismatch" in result.stderr
    assert "taking FRR" not in result.stderr
