import pytest

from tests.support.scripts import SHELLS, Scripts, as_parameters


@pytest.fixture(params=as_parameters(SHELLS))
def scripts(request, pty, tmp_path):
    return Scripts(pty, SHELLS[request.param], tmp_path)


@pytest.fixture
def bash(pty, tmp_path):
    return Scripts(pty, SHELLS["bash"], tmp_path)
