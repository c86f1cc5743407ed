"""A pytest plugin that marks each test by what it needs, and chooses which tests run and in what order.

A plain run leaves out the tests marked `slow`. `--all` runs them too, and so does naming tests by a path, `-k`, `-m`
or `--last-failed`. A test gets `slow` and `database` from the fixtures that it uses, and can also be marked by hand.
"""

from collections import Counter

import pytest

# A test that uses one of these starts labcal in other processes, or drives a browser.
SERVER_FIXTURES = {"browser", "demo_server", "installation", "live_server"}
SLOW_FIXTURES = {*SERVER_FIXTURES, "built_demo", "small_lab", "cluster"}
DATABASE_FIXTURES = {*SERVER_FIXTURES, "db", "transactional_db"}

# The way from readings to a PDF is in every run, although it needs a server and a browser.
MAIN_JOB_FILE = "test_main_job.py"
# These start first, in this order, so that no worker is left alone with a long file at the end.
LONGEST_FILES = (
    "test_every_page.py",
    "test_first_day.py",
    "test_api_schema.py",
    "test_text_stays_text.py",
    "test_backup.py",
)

LEFT_OUT = pytest.StashKey[int]()


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def add_markers(item):
    fixtures = set(item.fixturenames)
    if item.get_closest_marker("services") or (fixtures & SLOW_FIXTURES and item.path.name != MAIN_JOB_FILE):
        item.add_marker("slow")
    # A browser test is about scripts, layout and keys. Other tests request the same pages, and run on both databases.
    if "browser" in fixtures and item.path.name != MAIN_JOB_FILE:
        return
    if fixtures & DATABASE_FIXTURES or item.get_closest_marker("django_db"):
        item.add_marker("database")


def is_plain_run(config):
    options = ("all", "file_or_dir", "keyword", "markexpr", "lf")
    return not any(config.getoption(name, default=None) for name in options)


def leave_out_slow_tests(config, items):
    slow = [item for item in items if item.get_closest_marker("slow")]
    items[:] = [item for item in items if not item.get_closest_marker("slow")]
    config.hook.pytest_deselected(items=slow)
    config.stash[LEFT_OUT] = len(slow)
    if hasattr(config, "workeroutput"):
        config.workeroutput["left_out"] = len(slow)


def put_long_files_first(items):
    """Sort by file: the longest ones, then others that start servers, then the rest by their number of tests."""
    tests_in_file = Counter(item.path for item in items)
    files_with_servers = {item.path for item in items if SLOW_FIXTURES.intersection(item.fixturenames)}
    ranks = {name: rank for rank, name in enumerate(LONGEST_FILES)}

    def position(item):
        file = item.path
        return ranks.get(file.name, len(ranks)), file not in files_with_servers, -tests_in_file[file], file

    items.sort(key=position)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    """Mark the tests before pytest applies `-m`, and sort them after pytest-django has."""
    for item in items:
        add_markers(item)
    yield
    if is_plain_run(config):
        leave_out_slow_tests(config, items)
    put_long_files_first(items)


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """Take the count from an xdist worker, since only the workers collect tests."""
    if left_out := getattr(node, "workeroutput", {}).get("left_out"):
        node.config.stash[LEFT_OUT] = left_out


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    left_out = config.stash.get(LEFT_OUT, 0)
    if left_out and reporter and not hasattr(config, "workeroutput"):
        reporter.write_line(f"{left_out} slow tests were left out. `./run test --all` runs every test.")
