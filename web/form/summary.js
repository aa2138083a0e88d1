// Beside the form: the coarse mesh, the size of what would run, and the button that runs it.
import { fill, filler, h } from "../lib/dom.js";
import { count, memory, plural } from "../lib/format.js";
import { pathTitle } from "../lib/schema.js";
import { meshPicture } from "../plot/mesh.js";
import { notice } from "../ui/widgets.js";

/** @param {string} name @param {string} value */
function figure(name, value) {
  return h("div", {}, h("dt", {}, name), h("dd", {}, value));
}

export class Summary {
  #picture = h("div");
  #fillPicture = filler(this.#picture);
  #size = h("dl", { class: "figures" });
  #messages = h("div", { "aria-live": "polite" });
  run = h("button", { class: "primary run", id: "run" }, "Run");
  element = h(
    "section",
    { class: "card summary", "aria-label": "Summary" },
    this.#picture,
    this.#size,
    this.#messages,
    this.run,
  );

  /** @param {CoarseMesh | undefined} mesh @param {string} whyNot */
  #showMesh(mesh, whyNot) {
    this.#fillPicture(mesh ?? whyNot, () =>
      mesh ? meshPicture(mesh) : h("p", { class: "note no-mesh" }, whyNot),
    );
  }

  /** @param {Validation} validation @param {import("./draft.js").Draft} draft */
  showValid({ mesh, spec, unknowns, memory_mb: megabytes, warnings = [], jobs }, draft) {
    const { first, last } = spec.levels;
    this.#showMesh(mesh, "The mesh is too large to draw.");
    fill(
      this.#size,
      figure("Levels", first === last ? String(last) : `${first}–${last}`),
      figure("Unknowns", count(unknowns)),
      figure("Memory", memory(megabytes)),
    );
    const varied = [...draft.vary.keys()].map((path) => pathTitle(draft.schema, path)).join(" × ");
    fill(
      this.#messages,
      jobs != null && notice("info", `A study of ${varied}. The sizes are of its largest job.`),
      warnings.map((warning) => notice("warning", warning)),
    );
    fill(this.run, jobs == null ? "Run" : `Run a study of ${plural(jobs, "job")}`);
  }

  /**
   * @param {CoarseMesh | undefined} mesh
   *
   * @param {number} marked faults that stand beside a field
   *
   * @param {string[]} others
   */
  showInvalid(mesh, marked, others) {
    this.#showMesh(mesh, "The mesh is drawn once the spec is in order.");
    fill(this.#size);
    fill(
      this.#messages,
      notice(
        "failure",
        marked > 0 &&
          h(
            "p",
            {},
            `Mend the ${marked === 1 ? "fault" : `${marked} faults`} ` + "marked in the form.",
          ),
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
