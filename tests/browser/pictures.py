"""Takes the pictures in docs/pictures/, from the tutorials' own specs. Run `make pictures`."""
import io
import json
import sys
import tempfile
import time
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))

from cli.manual import blocks  # noqa: E402
from daemon import ROOT, Daemon  # noqa: E402
from page import Page, start_browser  # noqa: E402
from PIL import Image  # noqa: E402

WIDTH, HEIGHT = 1080, 3000
MESH = ROOT / "examples/cylinder.msh"


def tutorial_spec(page, name):
    """With the uploaded mesh in the place of its file."""
    (code,) = (block.code for block in blocks(ROOT / "docs" / page) if block.name == name)
    return json.loads(code.replace(f'"file": "{MESH.name}"', '"id": 1'))


def card(page, title):
    return page.until(lambda: page.browser.find_element("xpath", f'//section[header/h2="{title}"]'))


def save(page, name, *elements, margin=6, is_field=False):
    """The box around the elements, in 256 colours to keep the file small. A field needs most of
    them for its shades, and a plot needs its rare colours kept."""
    time.sleep(2)  # pictures are drawn in stages
    boxes = [element.rect for element in elements]
    around = (min(box["x"] for box in boxes) - margin, min(box["y"] for box in boxes) - margin,
              max(box["x"] + box["width"] for box in boxes) + margin,
              max(box["y"] + box["height"] for box in boxes) + margin)
    image = Image.open(io.BytesIO(page.browser.get_screenshot_as_png())).convert("RGB").crop(around)
    method = Image.Quantize.MEDIANCUT if is_field else Image.Quantize.MAXCOVERAGE
    image.quantize(256, method, kmeans=3, dither=Image.Dither.NONE).save(
        ROOT / f"docs/pictures/{name}.png", optimize=True)


def open_study(page, daemon, study):
    page.open(daemon, f"/studies/{daemon.post('/v1/studies?wait=100', study).ok()['id']}")


def paper(page, daemon):
    page.open(daemon, f"/jobs/{daemon.run(daemon.example('cascadic-table2-cmug')['spec'])['id']}")
    save(page, "paper-table", card(page, "Beside the reference"))
    open_study(page, daemon, tutorial_spec("tutorial-paper.md", "constant.json"))
    save(page, "paper-study", card(page, "Error against cost"))


def drag(page, daemon):
    spec = tutorial_spec("tutorial-drag.md", "drag.json")
    spec["output"]["solution"] = True
    page.open(daemon, f"/jobs/{daemon.run(spec)['id']}")
    save(page, "job", card(page, "Outputs"), card(page, "Solution"), is_field=True)
    page.choose("field", "pressure")
    save(page, "drag-solution", card(page, "Solution"), is_field=True)
    page.click('a[href^="#/new?"]')
    page.checked()
    save(page, "drag-mesh", page.find(".mesh .stage:not([aria-busy])"), margin=0)
    page.click('//button[span[@class="title"]="inlet"]', "xpath")
    save(page, "setup", card(page, "Problem and mesh"))


def study(page, daemon):
    open_study(page, daemon, tutorial_spec("tutorial-study.md", "filling.json"))
    save(page, "study-plot", card(page, "Results by parameter"))


def main():
    with tempfile.TemporaryDirectory() as folder, start_browser() as browser:
        daemon = Daemon(Path(folder)).start()
        try:
            daemon.post(f"/v1/meshes?name={MESH.name}", MESH.read_bytes()).ok()
            browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
                "width": WIDTH, "height": HEIGHT, "deviceScaleFactor": 1, "mobile": False})
            for take in paper, drag, study:
                take(Page(browser, folder), daemon)
        finally:
            daemon.stop()


if __name__ == "__main__":
    main()
