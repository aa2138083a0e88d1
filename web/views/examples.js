// The gallery. Examples whose titles begin alike, as in "Cascadic Table 2: ...", stand together.
import { Draft } from "../form/draft.js";
import { specOfExample } from "../form/explanation.js";
import { api, isStudy } from "../lib/api.js";
import { fill, h, svg } from "../lib/dom.js";
import { capitalized } from "../lib/format.js";
import { go, href } from "../lib/route.js";
import { loadSchema } from "../lib/schema.js";
import { boundsOf, flatPoints, rimOf } from "../scene/shapes.js";
import { button, pageHeader } from "../ui/widgets.js";

const LEAST_IN_A_SERIES = 2;
/** For the examples that are in no series. */
const TOPICS = {
  flow: "Start here",
  materials: "Porous media, materials and solids",
  space: "In three dimensions",
  methods: "Elements and convergence",
};
const OWN_MESH = JSON.stringify({ domain: "mesh" });

/** @type {Record<string, string>} */
const GLYPHS = {
  "unit-square": "M2 2h28v28H2zM2 2l28 28M30 2 2 30M16 2v28M2 16h28",
  "l-shape": "M2 2h28v14H16v14H2zM16 2v14H2M2 2l14 14L30 2M2 30l14-14",
  "unit-cube": "M2 10h20v20H2zM2 10l8-8h20v20l-8 8M22 10l8-8M2 30l20-20",
};

/** A plane mesh in the spec shows its own outline. @param {Json} domain */
function glyphOf(domain) {
  const { type = domain, vertices, cells } = domain;
  if (!vertices) return GLYPHS[type] ?? GLYPHS["unit-square"];
  if (vertices[0].length === 3) return GLYPHS["unit-cube"];
  const { low, high } = boundsOf(flatPoints(vertices));
  const [width, height] = [high[0] - low[0], high[1] - low[1]];
  const scale = 30 / Math.max(width, height);
  const place = (/** @type {number} */ v) => [
    16 + scale * (vertices[v][0] - low[0] - width / 2),
    16 - scale * (vertices[v][1] - low[1] - height / 2),
  ];
  /** @type {number[][]} */
  const triangles = cells.map((/** @type {number[]} */ [a, b, c, d]) =>
    d === undefined ? [a, b, c] : [a, b, c, a, c, d],
  );
  const rim = rimOf(triangles);
  return rim.map((v, i) => `${i % 2 ? "L" : "M"}${place(v)}`).join("");
}

/** @param {Example} example */
function topicOf({ spec }) {
  const { domain = "", problem = "stokes" } = spec.base ?? spec;
  if ((domain.type ?? domain) === "unit-cube" || domain.vertices?.[0].length === 3) {
    return TOPICS.space;
  }
  if (!problem.boundary && !problem.f) return TOPICS.methods;
  const { type = "stokes", viscosity = 1, reaction } = problem;
  const isPlainFluid = type === "stokes" && typeof viscosity === "number" && !reaction;
  return isPlainFluid ? TOPICS.flow : TOPICS.materials;
}

/** @param {Example} example */
function titleParts({ title }) {
  const [, series, table, rest] =
    /^(.*?),? ?((?:Table|Figure|Example)s? [^:]*): (.*)$/.exec(title) ??
    /^(.*?)(): (.*)$/.exec(title) ??
    [];
  return { series, table, rest };
}

/**
 * @param {Example} example
 *
 * @param {boolean} inSeries
 *
 * @param {Schema} schema
 */
function exampleCard(example, inSeries, schema) {
  const { name, title, description, spec } = example;
  const { table, rest } = titleParts(example);
  const { domain = "unit-square" } = spec.base ?? spec;
  const run = button("Run", async () =>
    go(await api.submit(new Draft(schema, specOfExample(example)).body())),
  );
  run.ariaLabel = `Run ${title}`;
  const kicker = [inSeries && table, isStudy(spec) && "Study"].filter(Boolean).join(" · ");
  return h(
    "article",
    { class: "card example", "data-name": name },
    h(
      "header",
      {},
      svg(
        "svg",
        { viewBox: "0 0 32 32", "aria-hidden": "true" },
        svg("path", { d: glyphOf(domain) }),
      ),
      h("h3", {}, kicker && h("small", {}, kicker), inSeries ? capitalized(rest) : title),
    ),
    h("p", {}, description),
    h(
      "footer",
      {},
      run,
      h(
        "a",
        {
          class: "button quiet",
          href: href("/new", { example: name }),
          "aria-label": `Edit ${title}`,
        },
        "Edit",
      ),
    ),
  );
}

/** @param {Page} page */
export async function examplesView({ root, signal }) {
  /** @type {[Example[], Schema]} */
  const [examples, schema] = await Promise.all([
    api.get("v1/examples", signal),
    loadSchema(signal),
  ]);
  const bySeries = Map.groupBy(examples, (example) => titleParts(example).series);
  const groups = Map.groupBy(examples, (example) => {
    const { series } = titleParts(example);
    return series && (bySeries.get(series)?.length ?? 0) >= LEAST_IN_A_SERIES
      ? series
      : topicOf(example);
  });
  const topics = Object.values(TOPICS);
  const titles = [...new Set([...topics, ...groups.keys()])].filter((title) => groups.has(title));
  fill(
    root,
    pageHeader(
      "Examples",
      "Solvers for Stokes, Darcy, div-curl and elasticity. Run one as it is, or edit it.",
      [
        h("a", { class: "button", href: href("/new", { spec: OWN_MESH }) }, "Start from your mesh"),
        h("a", { class: "button primary", href: href("/new") }, "New job"),
      ],
    ),
    titles.map((title) =>
      h(
        "section",
        { class: "series" },
        h("h2", {}, title),
        h(
          "div",
          { class: "gallery" },
          groups
            .get(title)
            ?.map((example) => exampleCard(example, !topics.includes(title), schema)),
        ),
      ),
    ),
  );
}
