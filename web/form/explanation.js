// An example's explanation goes with it into the form and onto its job, as the spec's description.
import { isStudy } from "../lib/api.js";

/** A study's explanation stands in its base, so each job has it. @param {Example} example */
export function specOfExample({ spec, description }) {
  return isStudy(spec)
    ? { ...spec, base: { ...spec.base, description } }
    : { ...spec, description };
}

/** What decides the numbers. @param {import("./draft.js").Draft} draft */
function substance({ base, vary }) {
  const cosmetic = ["name", "description", "output", "limits", "threads", "reference"];
  const kept = Object.entries(base).filter(([key]) => !cosmetic.includes(key));
  return JSON.stringify([kept.sort(([a], [b]) => a.localeCompare(b)), [...vary]]);
}

/** A name such as "Table 2", or a figure in the explanation, is untrue of a changed example. */
export class ExampleOrigin {
  #texts;
  #substance;

  /** @param {import("./draft.js").Draft} draft as it was opened @param {Example} example */
  constructor(draft, { title, description }) {
    this.draft = draft;
    this.#substance = substance(draft);
    this.#texts = {
      name: [title, `${title} (edited)`],
      description: [description, `Changed from an example, of which this was said: ${description}`],
    };
  }

  /** Marks the texts that the user has left alone, or unmarks them. Returns their paths. */
  mark() {
    const isChanged = Number(substance(this.draft) !== this.#substance);
    const stale = Object.entries(this.#texts).filter(
      ([path, versions]) => this.draft.get(path) === versions[1 - isChanged],
    );
    for (const [path, versions] of stale) this.draft.set(path, versions[isChanged]);
    return stale.map(([path]) => path);
  }
}
