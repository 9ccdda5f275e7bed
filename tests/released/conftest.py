import os
import shutil
from pathlib import Path
from unittest.mock import patch

import pytest

import model
from dashboard.app import create_app
from dashboard.services import Services


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """A copy of what the release wrote. Add to the originals, and never write them anew."""
    copy = shutil.copytree(Path(__file__).with_name("stored"), tmp_path_factory.mktemp("released") / "stored")
    for file in copy.glob("home/cases/*/*"):
        os.utime(file, (1_700_000_000, 1_700_000_000))  # the times in the snapshot, which git does not keep
    return copy


@pytest.fixture(scope="module")
def served(stored):
    """The server and the services of an app with the stored case and lesson."""
    with patch("dashboard.app.Services", wraps=Services) as made:
        app = create_app([model.load_case(stored / "folder")], lessons=[stored / "lessons"])
    return app.server, Services(*made.call_args.args, **made.call_args.kwargs)
