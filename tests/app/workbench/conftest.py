import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from workbench_client import served


@pytest.fixture
def example(root, tmp_path):
    return lambda name: Path(shutil.copyfile(root / "data" / name, tmp_path / name))


@pytest.fixture
def serve():
    with ExitStack() as stack:
        yield lambda path, *arguments: stack.enter_context(served(path, *arguments))
