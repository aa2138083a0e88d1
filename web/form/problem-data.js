// A problem has either an exact solution, from which all data follow, or data of its own.
import { h } from "../lib/dom.js";
import { getAt } from "../lib/json.js";
import { button } from "../ui/widgets.js";
import { frame } from "./controls.js";

const EXACT = ["problem.exact"];
const DATA = ["problem.f", "problem.g", "problem.sigma", "problem.boundary"];
const STAND_IN = "With all of these empty, the built-in exact solution is used.";
export const DATA_PATHS = [...EXACT, ...DATA];
/** Gravity goes with an exact solution too, but without one it counts as data. */
const LOADS = [...DATA, "problem.gravity"];
const SWITCHED = [...EXACT, ...LOADS];

export class ProblemData {
  /**
   * What the other way had, in case the user switches back.
   *
   * @type {import("./draft.js").Piece[]}
   */
  #shelved = [];
  /** @type {boolean | undefined} until the user or the draft decides */
  #wantsData;

  /** @param {import("./form.js").Form} form */
  constructor(form) {
    this.form = form;
  }

  /** @param {string[]} paths */
  #isGiven(paths) {
    return paths.some((path) => this.form.draft.isGiven(path));
  }

  /** No built-in solution is periodic. */
  get #hasBuiltIn() {
    return !this.#isGiven(["domain.periodic"]);
  }

  get #usesData() {
    if (this.#isGiven(SWITCHED)) this.#wantsData = !this.#isGiven(EXACT);
    return this.#wantsData ?? !this.#hasBuiltIn;
  }

  /** Whether an exact solution will run: the user's, or for want of data the built-in one. */
  get isExact() {
    return this.#isGiven(EXACT) || (this.#hasBuiltIn && !this.#isGiven(LOADS));
  }

  /** Whether the user chose forces and conditions, but has given none yet. */
  get lacksData() {
    return this.#usesData && this.isExact;
  }

  /** Beside the user's exact solution, conditions choose its kinds. @param {string} path */
  shows(path) {
    if (path === "problem.boundary" && this.#isGiven(EXACT)) return true;
    return !(this.#usesData ? EXACT : DATA).includes(path);
  }

  /** @param {boolean} toData */
  #switch(toData) {
    const { draft } = this.form;
    const present = SWITCHED.map((path) => draft.copy(path));
    SWITCHED.forEach((path, i) => draft.paste(path, this.#shelved[i]));
    [this.#shelved, this.#wantsData] = [present, toData];
    this.form.restructured();
  }

  /** What was put aside belongs to one problem and dimension. */
  forget() {
    this.#shelved = [];
  }

  /** Turns the built-in solution, shown in grey, into text that can be changed. */
  #adoptButton() {
    const adopt = button(
      "Edit the built-in one",
      () => {
        this.form.draft.set(EXACT[0], structuredClone(getAt(this.form.defaults, EXACT[0])));
        this.form.restructured();
      },
      "link",
    );
    adopt.id = "adopt-exact";
    return adopt;
  }

  control() {
    const usesData = this.#usesData;
    const option = (/** @type {boolean} */ data, /** @type {string} */ title) =>
      h(
        "label",
        {},
        h("input", {
          type: "radio",
          name: "data",
          id: data ? "data-own" : "data-exact",
          checked: data === usesData,
          onchange: () => this.#switch(data),
        }),
        title,
      );
    const description = usesData
      ? `Errors are estimated. ${this.#hasBuiltIn ? STAND_IN : "What is left empty is zero."}`
      : "All data follow from it, and true errors are reported. Formulas may use x, y, z, r, " +
        "theta, pi and the parameters.";
    return frame(
      EXACT[0],
      { title: "Data", description },
      h(
        "div",
        { class: "chips" },
        option(false, "An exact solution"),
        option(true, "Forces and boundary conditions"),
      ),
      {
        style: "wide",
        group: true,
        tool: !usesData && this.#hasBuiltIn && !this.#isGiven(EXACT) && this.#adoptButton(),
      },
    );
  }
}
