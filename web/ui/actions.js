// What can be done with a job, a study or a table.
import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { download } from "../lib/export.js";
import { isActive } from "../lib/follow.js";
import { go, href, withQuery } from "../lib/route.js";
import { session } from "../lib/session.js";
import { button, copyButton } from "./widgets.js";

const COLLECTIONS = { job: "jobs", study: "studies" };
const TABLE_FORMATS = [
  { label: "CSV", format: "csv", extension: "csv" },
  { label: "JSON", format: "json", extension: "json" },
  { label: "LaTeX", format: "latex", extension: "tex" },
];

/** @param {string} label @param {() => Promise<void>} action */
export function downloadButton(label, action) {
  const element = button(label, action, "quiet download");
  element.ariaLabel = `Download ${label}`;
  return element;
}

/**
 * @param {string} path
 *
 * @param {string} stem of the file's name
 *
 * @param {{jobs?: string}} query
 */
export function tableDownloads(path, stem, query = {}) {
  return TABLE_FORMATS.map(({ label, format, extension }) =>
    downloadButton(label, () =>
      download(withQuery(path, { ...query, format }), `${stem}.${extension}`),
    ),
  );
}

export function copyLinkButton() {
  return copyButton("Copy link", () => location.href);
}

/** @param {"job" | "study"} noun @param {Work} work */
export function workActions(noun, work) {
  const route = `/${COLLECTIONS[noun]}`;
  const path = `v1${route}/${work.id}`;
  const remove = async () => {
    if (!confirm(`Delete ${noun} ${work.id} and its results for good?`)) return;
    await api.delete(path);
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
