import pytest

import gt_signed as gs


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        for name in ("nodes", "negative_file"):
            if isinstance(options.get(name), str):
                (tmp_path / name).write_text(options[name])
                options[name] = tmp_path / name
        (tmp_path / "file").write_bytes(content if isinstance(content, bytes) else content.encode())
        return gs.read(tmp_path / "file", **options)

    return read
