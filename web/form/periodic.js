// Periodic pairs, as seen from one side in the picture.
import { fieldAt } from "../lib/schema.js";
import { suggestedName } from "./side-name.js";

const PAIRS = "domain.periodic";
const TOLERANCE = 1e-6;

/**
 * @typedef {import("./form.js").Form} Form
 * @typedef {import("../plot/mesh-parts.js").SidePart} SidePart
 */

/** The name that a boundary is paired with. @param {Form} form @param {string} name */
export function partnerOf({ draft, names }, name) {
  const found = draft.items(PAIRS).find((one) => names.lists(one, name));
  return found && [found].flat().find((other) => !names.lists(other, name));
}

/** Of the kind of condition that a side had before it was paired. @param {string} name */
const kindKey = (name) => `${PAIRS} ${name}`;

/**
 * The partner gets its condition back, since the arrow keys pass "Periodic" on their way.
 *
 * @param {Form} form
 * @param {string} name
 */
export function unpair(form, name) {
  const { conditions, draft, names, putAside } = form;
  const partner = partnerOf(form, name);
  const index = draft.items(PAIRS).findIndex((one) => names.lists(one, name));
  if (index >= 0) draft.splice(PAIRS, index, 1);
  const kind = putAside.get(kindKey(partner))?.value;
  putAside.delete(kindKey(partner));
  const isOffered = conditions.kinds.some((one) => one.name === kind);
  if (isOffered && conditions.indexOn(partner) < 0) conditions.give(partner, kind, false);
}

/**
 * The one flat side of the same size that faces the other way, if the job may pair the two. Whether
 * their meshes match is for the server to say.
 *
 * @param {Form} form
 * @param {SidePart[]} chosen
 */
export function oppositeOf({ combinations, schema, setup }, chosen) {
  const field = fieldAt(schema, PAIRS);
  if (chosen.length !== 1 || !field || !combinations.applies(PAIRS, field)) return undefined;
  const { normal, measure } = chosen[0].side;
  const facing = (setup.parts?.sides ?? []).filter(
    ({ side }) =>
      Math.abs(side.measure - measure) < TOLERANCE * measure &&
      side.normal?.every((x, k) => Math.abs(x + (normal?.[k] ?? NaN)) < TOLERANCE),
  );
  return facing.length === 1 && setup.parts?.definitionOf(facing) ? facing[0] : undefined;
}

/**
 * Both lose their conditions. The opposite side gets a name, unless it has one to itself.
 *
 * @param {Form} form
 * @param {string} name
 * @param {SidePart} opposite
 */
export function pair(form, name, opposite) {
  const { conditions, draft, names, setup } = form;
  if (!setup.parts) return;
  const own = opposite.holder?.facets.length === opposite.facets.length && opposite.holder.title;
  const other = own || names.fresh("boundaries", suggestedName([opposite], setup.parts));
  if (!own) draft.setMember("domain.boundaries", other, setup.parts.definitionOf([opposite]));
  for (const one of [name, other]) unpair(form, one);
  const kind = conditions.kindAt(conditions.indexOn(other));
  form.putAside.set(kindKey(other), { value: kind, varied: [] });
  for (const one of [name, other]) conditions.give(one, "", false);
  draft.splice(PAIRS, draft.items(PAIRS).length, 0, [name, other]);
}
