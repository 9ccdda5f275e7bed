"""What some tests need beyond Python. Without it they are left out, and the run ends by saying so.

In CI a test that is left out fails.
"""

import os
import shutil
import subprocess
import sys
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from scripts import screenshots

SHARED = Path(os.environ.get("NORDLOSS_TEST_DATA", Path(__file__).resolve().parents[2] / "shared"))

_NOT_QUICK = "are not among the quick ones. To run them: make test"
_OWN_CHROMIUM = """
from playwright.sync_api import sync_playwright
with sync_playwright() as playwright:
    playwright.chromium.launch().close()
"""
_quick = False


def outside_data(name):
    if _quick:
        pytest.skip(_NOT_QUICK)
    if not (SHARED / name).is_dir():
        pytest.skip(
            "need data that is not in the repository. To run them, set NORDLOSS_TEST_DATA to a folder "
            "that holds what docs/how-to/development.md lists"
        )
    return SHARED / name


def program(title, name):
    """The path of a program whose package in Debian has the same name."""
    found = shutil.which(name, path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if found is None:
        pytest.skip(f"need {title}. To run them, install it (on Debian: sudo apt-get install {name})")
    return found


def chromium():
    """The path of the system's Chromium, or None for the one that Playwright downloaded."""
    if _quick:
        pytest.skip(_NOT_QUICK)
    if not screenshots.chromium() and not _playwright_has_chromium():
        pytest.skip("need Chromium. To run them, install it, or download it with: make chromium")
    return screenshots.chromium()


def examples(count):
    """How many examples a property is tried on."""
    return max(count // 6, 5) if _quick else count


@cache
def _playwright_has_chromium():
    return subprocess.run([sys.executable, "-c", _OWN_CHROMIUM], capture_output=True).returncode == 0


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="no browser, no outside data and no slow tests")


def pytest_configure(config):
    global _quick
    _quick = config.getoption("--quick")
    config.addinivalue_line(
        "markers", "slow: installs nordloss or starts a cluster, and is left out by --quick"
    )


def pytest_collection_modifyitems(items):
    browser = Path(__file__).with_name("browser")
    for item in items:
        if _quick and (item.get_closest_marker("slow") or browser in item.path.parents):
            item.add_marker(pytest.mark.skip(reason=_NOT_QUICK))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI") and not _quick:
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report


def pytest_terminal_summary(terminalreporter):
    places = {}
    for report in terminalreporter.stats.get("skipped", []):
        reason = report.longrepr[2].removeprefix("Skipped: ")
        folder = "/".join(report.nodeid.partition("::")[0].split("/")[:3])
        places.setdefault(reason, Counter())["tests/browser" if "/browser/" in folder else folder] += 1
    if places:
        terminalreporter.section("tests that were left out")
    for reason, counts in places.items():
        terminalreporter.line(f"{counts.total()} {reason}", bold=True)
        terminalreporter.line("    " + ", ".join(f"{name} ({n})" for name, n in sorted(counts.items())))
