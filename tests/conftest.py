"""Fixtures that start the real daemon."""
import contextlib

import pytest

pytest.register_assert_rewrite("daemon", "kills", "solving")
from daemon import Daemon  # noqa: E402


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """One for a whole module, without tokens."""
    running = Daemon(tmp_path_factory.mktemp("daemon"), "--workers", 2).start()
    yield running
    running.stop()


@pytest.fixture
def start_daemon(tmp_path_factory):
    """start_daemon(*options, tokens=names) gives a test its own. The name "admin" is an admin."""
    with contextlib.ExitStack() as stack:
        def start(*options, tokens=(), **settings):
            running = Daemon(tmp_path_factory.mktemp("daemon"), *options, **settings)
            for name in tokens:
                running.add_token(name, admin=name == "admin")
            stack.callback(running.stop)
            return running.start()
        yield start
