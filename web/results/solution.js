// The card with a job's solution.
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { download, save } from "../lib/export.js";
import { Viewer } from "../solution/viewer.js";
import { downloadButton } from "../ui/actions.js";
import { card, loading, wide } from "../ui/widgets.js";

/** @param {Job} job which has a solution @param {AbortSignal} signal */
export function solutionCard(job, signal) {
  const path = `v1/jobs/${job.id}`;
  const pictures = h("span", { class: "contents" });
  const body = h("div", {}, loading("Drawing…"));
  /** @param {Sample} sample */
  function show(sample) {
    if (!sample.detail?.cells && sample.triangles.length === 0) {
      throw new Error("The picture that was kept misses the domain. The VTU file has all of it.");
    }
    const viewer = new Viewer(job, sample, signal);
    const buttons = /** @type {const} */ (["svg", "png"]).map((format) =>
      downloadButton(format.toUpperCase(), async () =>
        save(await viewer.scene.file(format), `job-${job.id}-solution.${format}`),
      ),
    );
    fill(pictures, buttons);
    fill(body, viewer.element);
  }
  api
    .get(`${path}/sample`, signal)
    .then(show)
    .catch((error) => fill(body, h("p", { class: "note" }, error.message)));
  const saveAll = () => download(`${path}/solution.vtu`, `job-${job.id}.vtu`);
  return wide(card("Solution", [pictures, downloadButton("VTU", saveAll)], body));
}
