import pytest

from tests.support import found, snapshot


@pytest.fixture
def declined(cli):
    def why(*options):
        before, ran = snapshot(), cli("fix", "--write", *options)
        assert ran.code != 0 and snapshot() == before, ran.out
        return " ".join(ran.out.split())

    return why


@pytest.fixture
def mended(cli):
    def said(*options):
        before, shown = snapshot(), cli("fix", *options).out
        assert snapshot() == before and "+++ b/" in shown
        ran = cli("fix", "--write", *options)
        assert ran.code == 0 and found(checksums=True) == [], ran.out
        return ran.out

    return said
