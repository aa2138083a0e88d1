"""The page in headless Chromium, used as a person uses it. Every wait polls; nothing sleeps."""
import json
import os
import shutil

from daemon import PATIENCE, eventually
from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--disable-dev-shm-usage", "--window-size=1280,900",
         # The address bar's menu is a page too, which would be loaded and kept up to date.
         "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup"]
HALF_TYPED = "/v1/validate - Failed to load resource: the server responded with a status of 422"


def start_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    browser.set_script_timeout(PATIENCE)
    return browser


class Page:
    def __init__(self, browser, downloads):
        self.browser, self.downloads = browser, downloads
        # Chromium itself logs each refused request, so a test names those that it provokes.
        self.expected_refusals = []
        browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                {"behavior": "allow", "downloadPath": str(downloads)})
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [
            {"name": "prefers-color-scheme", "value": "light"},
            {"name": "prefers-reduced-motion", "value": "reduce"}]})

    def open(self, daemon, route="/"):
        self.visit(f"{daemon.url}/#{route}")

    def visit(self, url):
        self.browser.get("about:blank")
        self.browser.get(url)

    def turn_to(self, route):
        """Without loading the page anew. Nothing of the view before remains."""
        self.script("document.querySelector('main').replaceChildren();"
                    "location.hash = arguments[0]", route)

    def console_errors(self):
        # On a slow machine, the form has a half typed value checked, and that may be refused.
        expected = [*self.expected_refusals, HALF_TYPED]
        return [entry["message"] for entry in self.browser.get_log("browser")
                if entry["level"] == "SEVERE" and not (
                    entry["source"] == "network"
                    and any(text in entry["message"] for text in expected))]

    def until(self, probe, what=""):
        """Also tries again when an element is missing, or was replaced by a live update."""
        wait = WebDriverWait(self.browser, PATIENCE, 0.03, [WebDriverException])
        return wait.until(lambda _: probe(), what)

    def script(self, source, *arguments):
        return self.browser.execute_script(source, *arguments)

    @property
    def route(self):
        return self.browser.current_url.partition("#")[2]

    def find(self, selector):
        return self.until(lambda: self.browser.find_element(By.CSS_SELECTOR, selector), selector)

    def each(self, selector, member="textContent"):
        return self.script("return [...document.querySelectorAll(arguments[0])]"
                           ".map((element) => element[arguments[1]])", selector, member)

    def shows(self, text, selector="main"):
        self.until(lambda: any(text in found for found in self.each(selector)), text)

    def click(self, selector, by=By.CSS_SELECTOR):
        self.until(lambda: self.browser.find_element(by, selector).click() or True, selector)

    def press(self, label, card=None):
        within = f'//section[header/h2="{card}"]' if card else ""
        self.click(f'{within}//*[self::button or self::a][not(@disabled)]'
                   f'[normalize-space()="{label}"]', By.XPATH)

    def checked(self):
        """Waits until the server has judged the form as it stands."""
        self.find("form.editor:not([aria-busy])")

    def type(self, name, text):
        field = f'[name="{name}"], [id="{name}"]'
        keys = Keys.CONTROL, "a", Keys.NULL, text or Keys.DELETE
        self.until(lambda: self.find(field).send_keys(*keys) or True, field)

    def choose(self, name, value):
        selector = f'select[name="{name}"]'
        self.until(lambda: Select(self.find(selector)).select_by_value(value) or True, selector)

    def spec(self):
        return json.loads(self.find("#json").get_property("value"))

    def run(self):
        """Submits the form, and returns the id of the job or study."""
        self.checked()
        self.click("#run")
        return self.arrival()

    def arrival(self):
        self.until(lambda: self.route.startswith(("/jobs/", "/studies/")), "a job or study")
        return int(self.route.rpartition("/")[2])

    def status(self, status):
        self.find(f".page-header .badge.{status}")

    def column(self, key, member="textContent"):
        return self.each(f'td[data-key="{key}"] data', member)

    def plot(self, name):
        """The points of each line of a plot, by label, once there is one."""
        source = """
            const chart = Chart.getChart(document.querySelector(arguments[0]));
            return chart?.data.datasets.map(({label, data}) =>
                [label, data.filter(({y}) => !isNaN(y)).map(({x, y}) => [x, y])]);"""
        return dict(self.until(lambda: self.script(source, f'.plot[data-name$="{name}"] canvas')))

    def download(self, label, card, name):
        self.press(label, card)
        path = self.downloads / name
        eventually(lambda: path.exists() and path.stat().st_size
                   and not list(self.downloads.glob("*.crdownload")))
        return path.read_bytes()
