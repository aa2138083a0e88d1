// What a new job starts from: an example, an earlier job or study, or a spec in the address.
import { api, ApiError } from "../lib/api.js";
import { getAt, isObject, same, setAt } from "../lib/json.js";
import { membersOf } from "../lib/schema.js";
import { expanded } from "./draft.js";
import { specOfExample } from "./explanation.js";

/** The defaults of all other fields follow from these. */
const ESSENTIALS = ["problem.type", "domain", "element", "algorithm.type", "level_change.constant"];

/**
 * A stored spec has every default written out, and those would not follow the user's changes. So
 * leave out each value that is the default, provided that this gives the same job.
 *
 * @param {Schema} schema
 *
 * @param {Json} stored
 *
 * @param {AbortSignal} signal
 */
async function withoutDefaults(schema, stored, signal) {
  const filledIn = async (/** @type {Json} */ body) =>
    expanded(schema, (await api.validate(body, signal)).spec);
  const spec = expanded(schema, stored);
  const essentials = {};
  for (const path of ESSENTIALS) setAt(essentials, path, getAt(spec, path));
  const usual = await filledIn(essentials);
  const lean = structuredClone(spec);
  const paths = Object.keys(membersOf(schema)).flatMap((key) =>
    isObject(spec[key]) ? Object.keys(spec[key]).map((member) => `${key}.${member}`) : key,
  );
  for (const path of paths) {
    const isKept = ESSENTIALS.includes(path) || /^(domain|levels)\./.test(path);
    if (!isKept && same(getAt(spec, path), getAt(usual, path))) setAt(lean, path, undefined);
  }
  return same(await filledIn(lean), spec) ? lean : stored;
}

/**
 * @param {Schema} schema
 *
 * @param {string} id
 *
 * @param {AbortSignal} signal
 */
async function specOfJob(schema, id, signal) {
  const { spec } = await api.get(`v1/jobs/${id}`, signal);
  return withoutDefaults(schema, spec, signal).catch((error) => {
    if (error instanceof ApiError && error.status === 422) return spec;
    throw error;
  });
}

/**
 * @param {Schema} schema
 *
 * @param {URLSearchParams} query
 *
 * @param {AbortSignal} signal
 *
 * @returns {Promise<Json>}
 */
export async function loadOrigin(schema, query, signal) {
  const { spec, job, study, example } = Object.fromEntries(query);
  if (job) return specOfJob(schema, encodeURIComponent(job), signal);
  if (study) {
    const { name, base, vary } = await api.get(`v1/studies/${encodeURIComponent(study)}`, signal);
    return { name, base, vary };
  }
  if (example) {
    /** @type {Example[]} */
    const examples = await api.get("v1/examples", signal);
    const found = examples.find(({ name }) => name === example);
    if (!found) throw new ApiError(404, { detail: `There is no example "${example}".` });
    return specOfExample(found);
  }
  try {
    return JSON.parse(spec ?? "{}");
  } catch {
    throw new ApiError(400, { detail: "The spec in this address is cut short. Ask for it again." });
  }
}
