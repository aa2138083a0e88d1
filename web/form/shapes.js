// Controls for what the mesh does not say of the geometry: curves, and periodic sides.
import { membersOf } from "../lib/schema.js";
import { menu, oneName } from "./choices.js";
import { frame, scalar } from "./controls.js";
import { objectList } from "./lists.js";
import { vector } from "./vectors.js";

/** @typedef {import("./controls.js").Control} Control */

/**
 * The kinds of curve in a dimension, each with its members as they begin.
 *
 * @param {number} dimension
 *
 * @returns {{name: string, title: string, members: Record<string, Json>}[]}
 */
function shapesIn(dimension) {
  const round = { center: Array(dimension).fill(0), radius: 1 };
  const cylinder = { name: "cylinder", title: "Cylinder", members: { ...round, axis: [0, 0, 1] } };
  const formula = dimension === 3 ? "x^2 + y^2 + z^2 - 1" : "x^2 + y^2 - 1";
  return [
    { name: "round", title: dimension === 3 ? "Sphere" : "Circle", members: round },
    ...(dimension === 3 ? [cylinder] : []),
    { name: "level-set", title: "Level set", members: { level_set: formula } },
  ];
}

/** @type {Control} */
export function curves(form, path, field) {
  const { draft } = form;
  const { on, ...members } = membersOf(field);
  const shapes = shapesIn(form.combinations.dimension);
  const create = () =>
    form.setup.unusedCurve() ?? { on: form.names.boundaries[0] ?? "", ...shapes[0].members };
  return objectList(form, path, field, "curve", create, (own, item) => {
    const given = "level_set" in item ? "level-set" : item.axis ? "cylinder" : "round";
    const shape = shapes.find(({ name }) => name === given) ?? shapes[0];
    const shapeMenu = menu(`${own}.shape`, shapes, shape.name, (chosen) => {
      const typed = { ...form.putAside.get(`curve ${item.on}`)?.value, ...draft.get(own) };
      form.putAside.set(`curve ${item.on}`, { value: typed, varied: [] });
      const fresh = Object.entries(shapes.find(({ name }) => name === chosen)?.members ?? {});
      const kept = fresh.map(([key, value]) => [key, structuredClone(typed[key] ?? value)]);
      draft.set(own, { on: item.on, ...Object.fromEntries(kept) });
      form.restructured();
    });
    return [
      oneName(form, `${own}.on`, { ...on, description: "" }),
      frame(`${own}.shape`, { title: "Shape", description: "" }, shapeMenu),
      Object.keys(shape.members).map((key) =>
        (members[key]["x-kind"] === "point" ? vector : scalar)(form, `${own}.${key}`, members[key]),
      ),
    ];
  });
}

/** @type {Control} */
export function pairs(form, path, field) {
  const create = () => {
    const paired = form.draft.items(path).flat();
    const free = form.names.boundaries.filter((name) => !form.names.lists(paired, name));
    return [free[0] ?? "", free[1] ?? ""];
  };
  return objectList(form, path, field, "pair", create, (own) =>
    ["Side", "Opposite side"].map((title, i) =>
      oneName(form, `${own}.${i}`, { ...field, title, description: "" }),
    ),
  );
}
