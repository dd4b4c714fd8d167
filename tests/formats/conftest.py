import pytest

from sspp import InputError, load


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file in the test's folder, and give its path."""

    def write(content, name="file"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def opened(write):
    return lambda content, **asked: load(write(content), **asked)


@pytest.fixture
def refusal(opened):
    """The message with which this content is refused."""

    def refusal(content, **asked):
        with pytest.raises(InputError) as error:
            opened(content, **asked)
        return str(error.value)

    return refusal
