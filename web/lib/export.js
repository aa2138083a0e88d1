// Taking things out of the page: files, the clipboard and shell commands.
import { request } from "./api.js";
import { h } from "./dom.js";
import { session } from "./session.js";

const BLOB_LIFE_MILLISECONDS = 60_000;

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
  const url = URL.createObjectURL(blob);
  h("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), BLOB_LIFE_MILLISECONDS);
}

/**
 * A plain link could carry the token only in its URL.
 *
 * @param {string} path
 *
 * @param {string} name
 */
export async function download(path, name) {
  save(await (await request(path, {})).blob(), name);
}

/** @param {string} text @param {string} name */
export function saveText(text, name) {
  save(new Blob([text], { type: "application/octet-stream" }), name);
}

/** @param {HTMLCanvasElement} canvas @param {string} name */
export async function saveImage(canvas, name) {
  /** @type {Blob | null} */
  const image = await new Promise((resolve) => canvas.toBlob(resolve));
  if (image) save(image, name);
}

/** @param {string} text */
export async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // A lab server on plain HTTP gets no navigator.clipboard.
  document.addEventListener(
    "copy",
    (event) => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
    },
    { once: true },
  );
  document.execCommand("copy");
}

/** @param {string} text */
function shellQuoted(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * The command names the token by a variable, so that it is safe to show and to share.
 *
 * @param {string} method
 *
 * @param {string} path
 *
 * @param {string} [body]
 */
export function curlCommand(method, path, body) {
  const verb = method === (body ? "POST" : "GET") ? "" : ` -X ${method}`;
  const url = new URL(path, location.href).href;
  return [
    `curl${verb} ${shellQuoted(url)}`,
    session.caller?.login && '-H "Authorization: Bearer $SADDLE_TOKEN"',
    body && `--data-binary ${shellQuoted(body)}`,
  ]
    .filter(Boolean)
    .join(" \\\n  ");
}
