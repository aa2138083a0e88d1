"""Numbers and plots that are right must also read right."""
from domains import levels, rectangle
from pytest import approx
from test_page_solution import POISEUILLE, show


def call(page, module, name, *calls):
    return page.script(f"return import('./{module}').then(({{{name}}}) =>"
                       f"arguments[0].map((given) => {name}(...given)))", calls)


def test_a_value_keeps_the_zeros_that_its_error_bar_vouches_for(page, daemon):
    page.open(daemon, "/compare")
    assert call(page, "lib/format.js", "significant", (7.7599, 4), (4, 3), (-0.1, 2), (12345, 2),
                (999.96, 4), (1e-16, 2), (-2.5e7, 3), (0, 3)) == [
        "7.760", "4.00", "−0.10", "12,000", "1,000", "1.0×10⁻¹⁶", "−2.50×10⁷", "0"]


def test_a_solid_in_pascals_has_its_estimates_side_by_side_and_a_cut_table_fades(
        page, daemon, phone):
    job = daemon.run({"levels": levels(2, 3), "problem": {
        "type": "elasticity", "young": 1e11, "f": [0, -1],
        "boundary": [{"on": "left", "displacement": [0, 0]}]}})
    page.open(daemon, f"/jobs/{job['id']}")
    last, plot = job["levels"][-1], page.plot("errors")
    (label,) = (name for name in plot if name.startswith("Estimated pressure error × 10⁻¹"))
    factor = 10.0 ** -(10 + "⁰¹²".index(label[-1]))
    assert plot[label][-1][1] == approx(factor * last["estimate_p"], abs=0, rel=1e-12)
    assert 0.1 < plot[label][-1][1] / last["estimate_u"] < 10
    page.script("arguments[0].scrollLeft = 1000", page.find('.is-cut[aria-label="Levels"]'))
    page.find('[aria-label="Levels"]:not(.is-cut)')


def test_a_profile_reaches_the_wall(page, daemon):
    """Poiseuille's parabola, along a line that starts and ends outside."""
    show(page, daemon, POISEUILLE, "from=0.5,-4.01&to=0.5,5")
    (points,) = page.plot("profile").values()
    assert [points[0][0], points[-1][0]] == approx([0, 1], abs=1e-3)
    assert all(speed == approx(abs(4 * y * (1 - y)), abs=1e-4) for y, speed in points)


def test_labels_of_a_logarithmic_axis_do_not_overlap(page, daemon, phone):
    page.open(daemon, "/compare")
    ticks = page.script("""
        return import("./plot/plot.js").then(({Plot}) => {
            const plot = new Plot("narrow", new AbortController().signal);
            document.querySelector("main").append(plot.element);
            const points = [{x: 4.4e5, y: 1e-5}, {x: 7.5e5, y: 3e-4}];
            plot.draw({x: {title: "x", log: true}, y: {title: "y", log: true},
                       series: [{label: "y", points, index: 0}]}, "");
            const {ctx, scales: {x}} = Chart.getChart(plot.element.firstChild);
            ctx.font = `13px ${getComputedStyle(document.body).fontFamily}`;
            return x.ticks.map(({value, label}) =>
                [x.getPixelForValue(value), ctx.measureText(label).width]);
        });""")
    assert len(ticks) > 1
    assert all(b - a > (left + right) / 2 for (a, left), (b, right) in zip(ticks, ticks[1:]))


def test_a_doubt_goes_with_its_point_into_the_file_but_not_into_the_legend(page, daemon):
    study = daemon.post("/v1/studies?wait=100", {
        "base": {"algorithm": {"type": "cmu", "alpha": 0.1}, "levels": levels(3, 5)},
        "vary": {"level_change.constant": [100, 0.1]}}).ok()
    doubted = study["jobs"][0]
    assert daemon.job(doubted)["doubts"]
    page.open(daemon, f"/studies/{study['id']}")
    page.plot("cost")
    fill, stroke = page.script("""
        const chart = Chart.getChart(document.querySelector('[data-name$="cost"] canvas'));
        const entry = chart.legend.legendItems.find(({text}) => text === "Jobs");
        return [entry.fillStyle, entry.strokeStyle];""")
    assert fill == stroke
    source = page.download("pgfplots", "Error against cost", f"study-{study['id']}-cost.tex")
    assert f"% May be wrong: \\#{doubted} " in source.decode()


def test_a_mesh_is_no_label_for_a_job(page, daemon):
    jobs = [daemon.run({"domain": rectangle(1, 1, n, n), "levels": levels(1, 1), "name": name})
            for n, name in [(2, "coarse"), (3, "fine")]]
    page.open(daemon, "/compare?jobs={},{}".format(*(job["id"] for job in jobs)))
    assert list(page.plot("steps")) == [f"#{job['id']} {job['name']}" for job in jobs]


def test_a_part_of_a_field_has_a_title_in_words(page, daemon):
    page.open(daemon, "/compare")
    schema = daemon.get("/v1/schema").ok()
    titles = {"problem.boundary.0.velocity.1": "Velocity (y) of condition 1",
              "problem.viscosity.regions.oil": "Viscosity in oil",
              "problem.gravity.2": "Gravity (z)", "problem.parameters.else": "else"}
    found = call(page, "lib/schema.js", "pathTitle", *([schema, path] for path in titles))
    assert found == list(titles.values())
