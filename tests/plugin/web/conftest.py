import pytest

from viewing import chromium


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser
