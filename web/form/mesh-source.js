// Where the user's own mesh comes from: an earlier upload, a new one, or the spec itself.
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { memory, plural } from "../lib/format.js";
import { withQuery } from "../lib/route.js";
import { session } from "../lib/session.js";
import { button, loading, notice } from "../ui/widgets.js";
import { menu } from "./choices.js";
import { frame, variedWhole } from "./controls.js";

const PATH = "domain.id";
const FIELD = {
  title: "Mesh",
  description:
    "A 2D or 3D mesh from Gmsh (2.2 or 4.1), FreeFem++ or Medit. Its sides need no names.",
};

/** @typedef {import("./form.js").Form} Form */

/**
 * @param {Form} form
 *
 * @param {File} file
 *
 * @param {HTMLElement} status
 */
async function upload(form, file, status) {
  const limit = session.caller?.limits.mesh_bytes ?? Infinity;
  fill(status, loading(`Reading ${file.name}…`));
  try {
    if (file.size > limit) {
      throw new Error(
        `A mesh file has at most ${memory(limit / 2 ** 20)}. ` +
          "Take a coarser mesh, and more levels.",
      );
    }
    /** @type {Upload} */
    const mesh = await api.post(withQuery("v1/meshes", { name: file.name }), file);
    form.uploads.unshift(mesh);
    form.choose(PATH, [mesh.id]);
  } catch (error) {
    fill(status, notice("failure", `${file.name}: ${/** @type {Error} */ (error).message}`));
  }
}

/**
 * All the fields that give a mesh share this one control.
 *
 * @type {import("./controls.js").Control}
 */
export function meshSource(form, path, field) {
  if (path !== PATH) return null;
  const cells = form.inlineCells;
  const [id, ...others] = form.draft.values(PATH);
  if (others.length > 0) return variedWhole(form, PATH, { ...field, ...FIELD });
  const none = cells ? `In the spec (${plural(cells.length ?? 0, "cell")})` : "Choose a mesh…";
  const choices = [
    ...(id === undefined || cells ? [{ name: "", title: none }] : []),
    ...form.uploads.map((mesh) => ({
      name: String(mesh.id),
      title: `${mesh.name ?? "Mesh"} (#${mesh.id}, ${plural(mesh.cells, "cell")})`,
    })),
  ];
  const status = h("div");
  const picker = h("input", { type: "file", hidden: true });
  picker.addEventListener("change", async () => {
    const [file] = picker.files ?? [];
    if (file) await upload(form, file, status);
    picker.value = "";
  });
  const choose = button("Upload a file…", () => picker.click());
  choose.id = "upload";
  return frame(
    PATH,
    FIELD,
    [
      h(
        "div",
        { class: "beside" },
        menu(PATH, choices, String(id ?? ""), (name) =>
          form.choose(PATH, name ? [Number(name)] : []),
        ),
        choose,
      ),
      picker,
      status,
    ],
    { style: "wide" },
  );
}

/**
 * The server's advice on a missing mesh is for those who write JSON.
 *
 * @param {Form} form
 * @param {{path: string, detail: string}} fault
 */
export function forTheForm({ draft, combinations }, fault) {
  if (fault.path === "domain.file") {
    return {
      path: PATH,
      detail: `The server cannot read ${draft.get(fault.path)}. Upload that file.`,
    };
  }
  const lacksMesh = combinations.chosen("domain.type").includes("mesh") && !combinations.hasMesh;
  if (!lacksMesh || !/^domain(\.type)?$/.test(fault.path)) return fault;
  return { path: PATH, detail: "Upload a mesh file, or choose an earlier one." };
}
