// A job's cards that have a row for each level: its table, its reference and its quantities.
import { fill, h } from "../lib/dom.js";
import { isActive } from "../lib/follow.js";
import { inTurn } from "../lib/timing.js";
import { Sheet } from "../ui/sheet.js";
import { filledKeys, resultColumns } from "./columns.js";
import { levelColumnsOfQuantities } from "./quantities.js";
import { ReferenceCard } from "./reference.js";

/** Past this, estimates of errors that are known are left out until the user chooses them. */
const MOST_COLUMNS = 14;

/** @param {Job} job */
function levelColumns({ levels, spec }) {
  // A cascadic method takes too few steps on a level to have a convergence factor.
  const keys = filledKeys(levels).filter(
    (key) => key !== "convergence_factor" || !spec.level_change,
  );
  const crowded = keys.length > MOST_COLUMNS && keys.includes("error_p");
  return resultColumns(keys, spec.problem.type).map((column, i) =>
    crowded && keys[i].startsWith("estimate") ? { ...column, spare: true } : column,
  );
}

export class LevelTables {
  status = h("div");
  /**
   * The levels with the columns of the reference, once they have come.
   *
   * @type {Row[]}
   */
  beside = [];
  #blank = h("p", { class: "note" });
  #drawn = "";

  /**
   * @param {import("../lib/follow.js").Follower} follower
   *
   * @param {() => void} onBeside
   *
   * @param {AbortSignal} signal
   */
  constructor(follower, onBeside, signal) {
    const { id } = follower.job;
    const source = { path: `v1/jobs/${id}/levels`, stem: `job-${id}` };
    this.compare = inTurn(async () => {
      const { spec } = follower.job;
      this.beside = (await reference.load(spec.reference, { self: id })) ?? [];
      reference.show(this.beside, [], spec.problem.type);
      onBeside();
    });
    const reference = new ReferenceCard(source, this.compare, signal);
    this.levels = new Sheet("Levels", source, {
      key: "columns",
      above: [this.status, this.#blank],
    });
    this.quantities = new Sheet("Quantities by level", source, { key: "quantities" });
    this.cards = [this.levels.element, reference.element, this.quantities.element];
  }

  /** @param {Job} job */
  show(job) {
    const { levels } = job;
    const state = [job.status, job.attempts, levels.length].join();
    if (state === this.#drawn) return;
    this.#drawn = state;
    this.#blank.hidden = levels.length > 0;
    fill(
      this.#blank,
      isActive(job) ? "Rows appear here as levels finish." : "No level was finished.",
    );
    this.levels.show(levelColumns(job), levels);
    const quantities = levelColumnsOfQuantities(levels);
    this.quantities.element.hidden = quantities.length < 2;
    this.quantities.show(quantities, quantities.length < 2 ? [] : levels);
    this.compare();
  }
}
