// The form of a spec, built from its schema. Empty fields show their defaults in grey.
import { fill, h, keepCaret } from "../lib/dom.js";
import { getAt, isWithin } from "../lib/json.js";
import { choicesAt, fieldAt, membersOf } from "../lib/schema.js";
import { card } from "../ui/widgets.js";
import { changeNotice, entriesOf } from "./changes.js";
import { Combinations } from "./combinations.js";
import { Conditions } from "./conditions.js";
import { idOf, noteCommas } from "./controls.js";
import { expanded } from "./draft.js";
import { controlOf, mattersNow, PARTS, PLACED } from "./layout.js";
import { MeshSetup } from "./mesh-setup.js";
import { Names } from "./names.js";
import { ProblemData } from "./problem-data.js";
import { Shelf } from "./shelf.js";
import { valueText } from "./values.js";

const METHOD = ["element", "algorithm.type"];
/** Every example has these, and they are no reason to unfold the last part. */
const NOTES = ["description", "reference"];
const TYPES = ["problem.type", "domain.type", ...METHOD];

export class Form {
  /** @type {Json} the filled-in spec of the last draft that was valid */
  defaults = {};
  /** @type {Record<string, Json[] | undefined>} by path, those of its jobs, if it was a study */
  #values = {};
  /** @type {string[]} the names of its outputs */
  quantities = [];
  /** @type {Set<string>} the choices that are shown as tick boxes */
  showsSeveral = new Set();
  /** @type {Map<string, import("./draft.js").Piece>} what controls keep for later */
  putAside = new Map();
  /** @type {Map<string, string>} names as they were typed, where the draft cannot take them */
  refusedNames = new Map();
  /** @type {(() => void)[]} */
  #followers = [];
  /** @type {{path: string, notice: HTMLElement} | null} what the last choice did to other fields */
  #change = null;
  #builtFor = "";
  #parts = Object.fromEntries(
    [...Object.keys(PARTS), "others"].map((part) => [part, h("div", { class: "fields" })]),
  );
  #shelf;
  #onEdit;

  /**
   * @param {import("./draft.js").Draft} draft
   * @param {Upload[]} uploads
   * @param {() => void} onEdit
   * @param {AbortSignal} signal
   */
  constructor(draft, uploads, onEdit, signal) {
    this.draft = draft;
    this.schema = draft.schema;
    this.uploads = uploads;
    this.#onEdit = onEdit;
    this.combinations = new Combinations(draft);
    this.#shelf = new Shelf(draft, this.combinations);
    this.names = new Names(draft);
    this.data = new ProblemData(this);
    this.conditions = new Conditions(this);
    this.setup = new MeshSetup(this, signal);
    const { aboveMesh, equations, geometry, output, method, levels, others } = this.#parts;
    const open = this.#otherKeys.some((key) => !NOTES.includes(key) && draft.isGiven(key));
    this.element = h(
      "div",
      { class: "sections" },
      card("Problem and mesh", null, aboveMesh, this.setup.element),
      card("Equations", null, equations),
      card("Geometry", null, geometry),
      card("Output", null, output),
      card("Method", null, method),
      card("Levels", null, levels),
      h("details", { class: "card", open }, h("summary", {}, "Limits and notes"), others),
    );
    this.element.addEventListener("input", ({ target }) => this.#beforeInput(target), true);
    this.#takeUpload();
    this.build();
  }

  get #otherKeys() {
    return Object.keys(membersOf(this.schema)).filter((key) => !PLACED.includes(key));
  }

  get inlineCells() {
    return this.#shelf.inlineCells;
  }

  /** All that the server's answers can change of which controls there are. */
  get #shape() {
    const { names, combinations } = this;
    const method = METHOD.map((path) => combinations.chosen(path));
    return JSON.stringify([
      names.boundaries,
      names.regions,
      combinations.dimension,
      method,
      mattersNow(this),
    ]);
  }

  build() {
    this.#followers = [];
    for (const [part, paths] of Object.entries({ ...PARTS, others: this.#otherKeys })) {
      const controls = paths.map((path) => {
        const field = fieldAt(this.schema, path);
        return field && controlOf(this, path, field);
      });
      fill(this.#parts[part], part === "equations" && this.data.control(), controls);
    }
    this.setup.build();
    const change = this.#change;
    const field = change && this.element.querySelector(`[data-path="${change.path}"]`);
    if (change && field) field.closest(".fields")?.append(change.notice);
    this.#builtFor = this.#shape;
    this.#showDefaults();
  }

  /** While an answer of the server is taken in. */
  rebuildSoon() {
    this.#builtFor = "";
  }

  /** Runs now, and after each answer of the server. @param {() => void} update of a control */
  follow(update) {
    this.#followers.push(update);
    update();
  }

  /** @param {EventTarget | null} target */
  #beforeInput(target) {
    if (!(target instanceof HTMLInputElement || target instanceof HTMLSelectElement)) return;
    // Saddle may choose another method for a job with options, and these would then be wrong.
    const [type, { name }] = ["algorithm.type", target];
    const isOption = name !== type && isWithin(name, "algorithm");
    const [shown, ...others] = this.combinations.chosen(type);
    if (isOption && others.length === 0 && shown !== this.combinations.foreseen(type)) {
      this.draft.assign(type, [shown]);
    }
    for (const twin of this.element.querySelectorAll("input")) {
      if (twin !== target && twin.type === "text" && name && twin.name === name) {
        twin.value = target.value;
      }
    }
  }

  edited() {
    this.#change?.notice.querySelector("button")?.remove();
    this.#onEdit();
  }

  /** For after a change that adds or removes controls. */
  restructured() {
    this.build();
    this.edited();
  }

  /** For after the draft was replaced as a whole. */
  reloaded() {
    this.showsSeveral.clear();
    this.refusedNames.clear();
    this.combinations.inUse = {};
    this.#change = null;
    this.#takeUpload();
    this.build();
  }

  /** @param {string} path @param {Json[]} values */
  choose(path, values) {
    const { draft, combinations } = this;
    const [entries, goBack, owners] = [entriesOf(draft), draft.checkpoint(), this.#shelf.store()];
    const dimension = combinations.meshDimension;
    if (path === "domain.id") draft.assign("domain.type", combinations.chosen("domain.type"));
    draft.assign(path, values);
    if (fieldAt(this.schema, path)?.["x-kind"] === "object")
      draft.base = expanded(this.schema, draft.base);
    if (TYPES.includes(path) || path === "domain.id") combinations.inUse = {};
    this.#shelf.sort();
    this.#takeUpload();
    combinations.settle();
    this.#shelf.sort();
    this.#shelf.restore(owners);
    if (owners.problem !== this.#shelf.owners.problem) this.data.forget();
    const changesMesh = owners.domain !== this.#shelf.owners.domain;
    if (changesMesh) this.setup.awaitPicture();
    const undo = () => {
      goBack();
      if (changesMesh) this.setup.awaitPicture();
      combinations.meshDimension = dimension;
      this.reloaded();
      this.edited();
      document.getElementById(idOf(path))?.focus();
    };
    const after = entriesOf(draft);
    if (path === "domain.id") for (const all of [entries, after]) all.delete("domain.type");
    const notice = changeNotice(entries, after, path, undo);
    this.#change = notice && { path, notice };
    this.build();
    this.#onEdit();
  }

  /** @param {import("./names.js").Kind} kind @param {string} from @param {string} [to] */
  rename(kind, from, to) {
    this.names.rename(kind, from, to);
    this.setup.renamed(kind, from, to);
  }

  /** @param {string} path */
  isVector(path) {
    if (!isWithin(path, "problem.f")) return true;
    const [type] = this.combinations.chosen("problem.type");
    const hasForce = type === "stokes" || type === "elasticity";
    return hasForce || (type === "div-curl" && this.combinations.dimension === 3);
  }

  /** One for a job, and maybe several for a study. @param {string} path @returns {Json[]} */
  defaultValues(path) {
    const usual = getAt(this.defaults, path);
    return this.#values[path] ?? (usual === undefined ? [] : [usual]);
  }

  /** @param {string} path @returns {string[]} */
  defaultChoices(path) {
    if (TYPES.includes(path)) return this.combinations.chosen(path);
    // The defaults are those of the last valid draft, and may not suit what was chosen since.
    const offered = choicesAt(this.schema, path).map(({ name }) => name);
    const values = this.defaultValues(path).filter((name) => offered.includes(name));
    const suited = this.combinations.offered(path).map(({ name }) => name);
    return values.length > 1 ? values : values.filter((name) => suited.includes(name));
  }

  /** Of the problem, the domain, the element and the algorithm. */
  get titlesInUse() {
    return TYPES.map((path) =>
      choicesAt(this.schema, path)
        .filter(({ name }) => this.combinations.chosen(path).includes(name))
        .map(({ title }) => title)
        .join(", "),
    );
  }

  /** Until the server has drawn a mesh, its dimension is known from its record or its vertices. */
  #takeUpload() {
    const [id] = this.draft.values("domain.id");
    const upload = this.uploads.find((mesh) => String(mesh.id) === String(id));
    const inline = id === undefined && this.inlineCells && this.#shelf.inlineDimension;
    this.combinations.meshDimension =
      upload?.dimension ?? (inline || this.combinations.meshDimension);
  }

  /**
   * Takes in what the server made of the draft.
   *
   * @param {Partial<Validation>} answer without a spec if that has faults
   * @param {boolean} [lacksNames] whether the mesh is drawn without the names in the draft
   */
  learn({ spec, mesh, values = {}, quantities = [] }, lacksNames = false) {
    if (spec) {
      [this.defaults, this.#values] = [expanded(this.schema, spec), values];
      this.quantities = quantities;
      const inUse = METHOD.map((path) => [path, this.defaultValues(path)]);
      this.combinations.inUse = Object.fromEntries(inUse);
    }
    if (mesh && this.combinations.chosen("domain.type").join() === "mesh") {
      this.combinations.meshDimension = mesh.dimension;
    }
    this.names.learn(mesh ?? {});
    this.setup.show(mesh, lacksNames);
    if (this.#shape !== this.#builtFor) this.#buildWhileTyping();
    for (const update of this.#followers) update();
    noteCommas(this);
    this.#showDefaults();
  }

  /** What is being typed may not be in the draft yet, such as a comma before the next value. */
  #buildWhileTyping() {
    const before = document.activeElement;
    this.build();
    const after = document.activeElement;
    const isText = before instanceof HTMLInputElement && before.type === "text";
    if (!isText || !(after instanceof HTMLInputElement) || after === before) return;
    after.value = before.value;
    keepCaret(before, after);
  }

  #showDefaults() {
    for (const input of this.element.querySelectorAll("input")) {
      const isOwnExact = input.name.startsWith("problem.exact") && this.draft.get("problem.exact");
      const known = isOwnExact ? this.draft.values(input.name) : this.defaultValues(input.name);
      const values = known.map(valueText);
      const usual = `${values.length > 1 ? "by job: " : ""}${values.join(", ")}`;
      input.placeholder = input.dataset.placeholder ?? usual;
      if (input.name === "output.solution") input.checked = this.draft.get(input.name) === true;
    }
  }
}
