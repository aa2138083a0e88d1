// What can be done with a job or a study.
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { isActive } from "../lib/follow.js";
import { pin } from "../lib/pin.js";
import { go, href } from "../lib/route.js";
import { session } from "../lib/session.js";
import { button, copyButton } from "./widgets.js";

const COLLECTIONS = { job: "jobs", study: "studies" };

/** @param {string} label @param {() => Promise<void>} action */
export function downloadButton(label, action) {
  const element = button(label, action, "quiet download");
  element.ariaLabel = `Download ${label}`;
  return element;
}

export function copyLinkButton() {
  return copyButton("Copy link", () => location.href);
}

/** @param {number} id of a job @param {AbortSignal} signal */
export function pinButton(id, signal) {
  const element = button("", () => (pin.job = pin.job === id ? null : id), "quiet");
  element.title = "Other jobs, studies and comparisons are shown beside the pinned job";
  const show = () => fill(element, pin.job === id ? "Unpin the reference" : "Pin as reference");
  pin.addEventListener("change", show, { signal });
  show();
  return element;
}

/** @param {"job" | "study"} noun @param {Work} work */
export function workActions(noun, work) {
  const route = `/${COLLECTIONS[noun]}`;
  const path = `v1${route}/${work.id}`;
  const remove = async () => {
    if (!confirm(`Delete ${noun} ${work.id} and its results for good?`)) return;
    await api.delete(path);
    if (noun === "job" && pin.job === work.id) pin.job = null;
    go(route);
  };
  return [
    copyLinkButton(),
    session.controls(work) &&
      (isActive(work)
        ? button("Cancel", () => api.post(`${path}/cancel`))
        : button("Delete", remove, "quiet")),
    h(
      "a",
      { class: "button primary", href: href("/new", { [noun]: work.id }) },
      "Edit and run again",
    ),
  ];
}
