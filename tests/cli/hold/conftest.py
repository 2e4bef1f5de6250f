import pytest

from tests.support.scripts import SHELLS, Scripts

_EVERYDAY_SHELLS = ("bash", "zsh", "dash")


@pytest.fixture(
    params=[
        pytest.param(name, marks=() if name in _EVERYDAY_SHELLS else pytest.mark.sweep) for name in SHELLS
    ]
)
def scripts(request, pty, tmp_path):
    return Scripts(pty, SHELLS[request.param], tmp_path)


@pytest.fixture
def bash(pty, tmp_path):
    return Scripts(pty, SHELLS["bash"], tmp_path)
