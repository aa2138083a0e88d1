// Beside the form: what would run, its size, and the button that runs it.
import { fill, h } from "../lib/dom.js";
import { count, memory, plural } from "../lib/format.js";
import { pathTitle } from "../lib/schema.js";
import { button, notice } from "../ui/widgets.js";
import { goToFault } from "./faults.js";

const LEVELS_FOR_AN_ERROR_BAR = 3;
const NO_DATA =
  "No force or condition is given yet, so the built-in exact solution would run. " +
  "Click a side, or fill in a force.";

/** @param {string} name @param {string} value */
function figure(name, value) {
  return h("div", {}, h("dt", {}, name), h("dd", {}, value));
}

export class Summary {
  #method = h("div", { class: "note in-use" });
  #size = h("dl", { class: "figures" });
  #messages = h("div", { "aria-live": "polite" });
  run = h("button", { class: "primary run", id: "run" }, "Run");
  element = h(
    "section",
    { class: "card summary", "aria-label": "Summary" },
    this.#method,
    this.#size,
    this.#messages,
    this.run,
  );

  /** @param {Validation} validation @param {import("./form.js").Form} form */
  showValid({ spec, unknowns, memory_mb: megabytes, warnings = [], jobs, quantities }, form) {
    const { first, last } = spec.levels;
    const { schema, vary } = form.draft;
    const titles = form.titlesInUse;
    const lines = [titles.slice(0, 2), titles.slice(2, 3), titles.slice(3)];
    fill(
      this.#method,
      lines.map((line) => h("p", {}, line.join(" · "))),
    );
    const stopsEarly = Boolean(spec.target_error) && first < last;
    fill(
      this.#size,
      figure("Levels", first === last ? String(last) : `${first}–${last}`),
      figure("Unknowns", count(unknowns)),
      figure("Memory", memory(megabytes)),
    );
    const varied = [...vary.keys()].map((path) => pathTitle(schema, path)).join(" × ");
    // On the user's own mesh, the server warns of it.
    const lacksData = form.data.lacksData && spec.domain.type !== "mesh";
    const lacksBars = quantities && last - first + 1 < LEVELS_FOR_AN_ERROR_BAR;
    fill(
      this.#messages,
      jobs != null && notice("info", `A study of ${varied}. The sizes are of its largest job.`),
      stopsEarly && notice("info", "These are upper limits: the job stops at its target error."),
      lacksBars && notice("info", "Forces and other outputs get error bars from three levels on."),
      lacksData && notice("warning", NO_DATA),
      warnings.map((warning) => notice("warning", warning)),
    );
    fill(this.run, jobs == null ? "Run" : `Run a study of ${plural(jobs, "job")}`);
  }

  /**
   * @param {number} marked faults that stand beside a field
   *
   * @param {string[]} others
   */
  showInvalid(marked, others) {
    const faults = marked === 1 ? "fault" : `${marked} faults`;
    const show = button("Show", () => this.run.form && goToFault(this.run.form), "link");
    fill(this.#method);
    fill(this.#size);
    fill(
      this.#messages,
      notice(
        "failure",
        marked > 0 && h("p", {}, `Mend the ${faults} marked in the form. `, show),
        others.map((text) => h("p", {}, text)),
      ),
    );
    fill(this.run, "Run");
  }

  /** @param {string} message why the server did not take it */
  showRefusal(message) {
    fill(this.#messages, notice("failure", message));
  }
}
