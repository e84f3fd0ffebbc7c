import pytest

import glvar


@pytest.fixture
def load(tmp_path):
    def from_content(name, content, **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return glvar.load(path, **options)

    return from_content
