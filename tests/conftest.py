"""Keeps the tests' compiled code out of the user's cache folder."""

import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    os.environ["TCL2PY_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))
