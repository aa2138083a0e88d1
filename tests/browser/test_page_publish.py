"""Plots and tables as they leave the page for a paper."""
import re
import struct
import xml.etree.ElementTree as ElementTree

from api.support import SMALL
from pytest import approx

SVG = "{http://www.w3.org/2000/svg}"


def texts(picture):
    return [text.text for text in picture.iter(f"{SVG}text")]


def tables(source):
    """The rows of each table of a pgfplots picture."""
    return [[list(map(float, line.split())) for line in body.splitlines()[1:]]
            for body in re.findall(r"^table.*? \{\n(.*?)\n\}", source, re.S | re.M)]


def test_a_plot_is_saved_on_white_in_the_dark_theme(page, daemon):
    job = daemon.run(SMALL)
    stem = f"job-{job['id']}-errors"
    page.open(daemon, f"/jobs/{job['id']}")
    page.press("Dark")
    page.plot("errors")

    picture = ElementTree.fromstring(page.download("SVG", "Convergence", f"{stem}.svg"))
    assert {shape.tag for shape in picture} == {
        f"{SVG}{tag}" for tag in ("title", "rect", "path", "text")}
    assert picture.find(f"{SVG}rect").get("fill") == "#ffffff"
    assert {"Mesh width h", "1/32", "Velocity error", "slope 2"} <= set(texts(picture))
    # On logarithmic axes, the two stretches of the line fall as the two rates do.
    (line,) = [path.get("d") for path in picture if path.get("stroke") == "#0072b2"
               and re.fullmatch(r"M[^A-Za-z]+(L[^A-Za-z]+)+", path.get("d"))]
    top, middle, bottom = map(float, re.findall(r" ([\d.]+)", line)[-3:])
    assert (bottom - middle) / (middle - top) == approx(
        job["levels"][2]["rate_u"] / job["levels"][1]["rate_u"], rel=1e-3)

    source = page.download("pgfplots", "Convergence", f"{stem}.tex").decode()
    assert tables(source)[:2] == [[[row["h"], row[key]] for row in job["levels"]]
                                  for key in ("error_u", "error_p")]
    assert "xmode=log" in source and r"\addlegendentry{Pressure error}" in source

    image = page.download("PNG", "Convergence", f"{stem}.png")
    assert struct.unpack(">II", image[16:24]) == (1920, 1260)
    assert page.script("""
        return createImageBitmap(new Blob([Uint8Array.from(arguments[0])])).then((image) => {
            const pixel = new OffscreenCanvas(1, 1).getContext("2d");
            pixel.drawImage(image, 0, 0);
            return [...pixel.getImageData(0, 0, 1, 1).data];
        });""", list(image)) == [255] * 4
