"""One browser for all tests. Each test ends by checking the console."""
import pytest
from api.conftest import gate  # noqa: F401
from page import Page, start_browser


@pytest.fixture(scope="session")
def browser():
    running = start_browser()
    yield running
    running.quit()


@pytest.fixture
def page(browser, start_daemon, tmp_path):
    """It takes start_daemon so as to leave the page before a test's own daemons stop."""
    opened = Page(browser, tmp_path)
    yield opened
    opened.script("if (location.host) { localStorage.clear(); sessionStorage.clear(); }")
    browser.get("about:blank")
    assert opened.console_errors() == []


@pytest.fixture
def phone(browser):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False})
    yield
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
