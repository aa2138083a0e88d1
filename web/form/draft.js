// The job or study that the form edits. A field with several values makes it a study.
import { isStudy } from "../lib/api.js";
import { getAt, isObject, isWithin, setAt } from "../lib/json.js";
import { fieldAt, membersOf, shorthandOf } from "../lib/schema.js";

/** The items of a list must exist in the base before a study can vary them. */
const LIST_ITEM = /\.\d+(\.|$)|\.(parameters|regions)\.|\.else$/;

/**
 * All that is given at a path: its value, and what a study varies at or below it.
 *
 * @typedef {{value: Json, varied: [string, Json][]}} Piece
 */

/**
 * A copy with {"type": "cmu"} for "cmu", and so on.
 *
 * @param {Schema} schema
 *
 * @param {Json} spec
 */
export function expanded(schema, spec) {
  const copy = isObject(spec) ? structuredClone(spec) : {};
  for (const [key, field] of Object.entries(membersOf(schema))) {
    const member = shorthandOf(field);
    if (member && copy[key] != null && !isObject(copy[key])) copy[key] = { [member]: copy[key] };
  }
  if (copy.parameters && !copy.problem?.parameters) {
    setAt(copy, "problem.parameters", copy.parameters);
    delete copy.parameters;
  }
  return copy;
}

export class Draft {
  /**
   * With every shorthand written out.
   *
   * @type {Json}
   */
  base = {};
  /**
   * For each varied path, a list or a range.
   *
   * @type {Map<string, Json>}
   */
  vary = new Map();
  /** Until the user decides, a single job keeps its solution for the picture, and a study not. */
  choosesSolution = false;
  /** @type {Json} */
  #otherStudyMembers = {};

  /** @param {Schema} schema @param {Json} body a spec or a study */
  constructor(schema, body) {
    this.schema = schema;
    this.load(body);
    this.choosesSolution = this.get("output.solution") === undefined;
  }

  /** @param {Json} body */
  load(body) {
    const study = isStudy(body) ? body : { base: body, vary: {} };
    const { base, vary, name, description, ...others } = study;
    this.base = expanded(this.schema, base);
    if (name != null) this.base.name = name;
    if (description != null) this.base.description ??= description;
    this.vary = new Map(
      Object.entries(isObject(vary) ? vary : {}).map(([path, values]) => [
        this.#fieldPath(path, values),
        values,
      ]),
    );
    // A study may vary one region of a field that has a single value, which then holds elsewhere.
    for (const varied of this.vary.keys()) {
      const path = /^(problem\.\w+)\.(regions\.|else)/.exec(varied)?.[1];
      if (path && !isObject(this.get(path))) setAt(this.base, path, { else: this.get(path) });
    }
    this.#otherStudyMembers = others;
    this.choosesSolution = false;
  }

  /**
   * The form's path for one of a study.
   *
   * @param {string} path
   *
   * @param {Json} values
   */
  #fieldPath(path, values) {
    if (isWithin(path, "parameters")) return `problem.${path}`;
    const member = shorthandOf(fieldAt(this.schema, path));
    const holdsObjects = Array.isArray(values) && values.some(isObject);
    return member && !holdsObjects ? `${path}.${member}` : path;
  }

  /**
   * The path that a fault's pointer blames.
   *
   * @param {string} pointer
   */
  pathOf(pointer) {
    const steps = pointer
      .split("/")
      .slice(1)
      .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
    if (steps[0] === "vary") return this.#fieldPath(steps[1] ?? "", null);
    return this.#fieldPath(steps.slice(Number(steps[0] === "base")).join("."), null);
  }

  /** @param {string} path @returns {Json} */
  get(path) {
    if (path === "output.solution" && this.choosesSolution) return this.vary.size === 0;
    return getAt(this.base, path);
  }

  /**
   * All that a field was given, unless that is a range.
   *
   * @param {string} path
   *
   * @returns {Json[]}
   */
  values(path) {
    const varied = this.vary.get(path);
    if (Array.isArray(varied)) return varied;
    return this.get(path) === undefined ? [] : [this.get(path)];
  }

  /**
   * `undefined` leaves the field to its default.
   *
   * @param {string} path
   *
   * @param {Json} value
   */
  set(path, value) {
    if (path === "output.solution") this.choosesSolution = false;
    for (const varied of this.vary.keys()) if (isWithin(varied, path)) this.vary.delete(varied);
    setAt(this.base, path, value);
  }

  /** @param {string} path @param {Json} values none, one, several, or a range */
  assign(path, values) {
    if (Array.isArray(values) && values.length < 2) {
      this.set(path, values[0]);
      return;
    }
    setAt(this.base, path, LIST_ITEM.test(path) ? (values[0] ?? values.from) : undefined);
    this.vary.set(path, values);
  }

  /** @param {string} path */
  isGiven(path) {
    return getAt(this.base, path) !== undefined || this.#variedWithin(path).length > 0;
  }

  /** @param {string} path */
  #variedWithin(path) {
    return [...this.vary].filter(([varied]) => isWithin(varied, path));
  }

  /** @param {string} path @returns {Piece} */
  copy(path) {
    const varied = this.#variedWithin(path).map(([own, all]) => [own.slice(path.length), all]);
    return /** @type {Piece} */ (structuredClone({ value: getAt(this.base, path), varied }));
  }

  /** @param {string} path @param {Piece} [piece] */
  paste(path, piece) {
    const { value, varied = [] } = structuredClone(piece) ?? {};
    this.set(path, value);
    for (const [below, values] of varied) this.vary.set(path + below, values);
  }

  /** @param {string} path @returns {Json[]} */
  items(path) {
    return Array.isArray(this.get(path)) ? this.get(path) : [];
  }

  /**
   * As an array's. What a study varies in the other items moves with them.
   *
   * @param {string} path
   * @param {number} start
   * @param {number} removed
   * @param {Json[]} added
   */
  splice(path, start, removed, ...added) {
    const pieces = this.items(path).map((_, i) => this.copy(`${path}.${i}`));
    pieces.splice(start, removed, ...added.map((value) => ({ value, varied: [] })));
    this.set(path, pieces.length > 0 ? [] : undefined);
    pieces.forEach((piece, i) => this.paste(`${path}.${i}`, piece));
  }

  /** Of an object whose keys are the user's names. @param {string} path */
  members(path) {
    return isObject(this.get(path)) ? Object.entries(this.get(path)) : [];
  }

  /**
   * A user's name may hold dots, so it is no step of a path.
   *
   * @param {string} path
   * @param {string} name
   * @param {Json} value `undefined` removes the member
   */
  setMember(path, name, value) {
    const members = new Map(this.members(path));
    if (value === undefined) members.delete(name);
    else members.set(name, value);
    this.vary.delete(`${path}.${name}`);
    setAt(this.base, path, members.size > 0 ? Object.fromEntries(members) : undefined);
  }

  /** It keeps its place. @param {string} path @param {string} from @param {string} to */
  renameMember(path, from, to) {
    const renamed = this.members(path).map(([name, value]) => [name === from ? to : name, value]);
    if (renamed.length > 0) setAt(this.base, path, Object.fromEntries(renamed));
    const move = (/** @type {string} */ own) => (own === `${path}.${from}` ? `${path}.${to}` : own);
    this.vary = new Map([...this.vary].map(([own, values]) => [move(own), values]));
  }

  /** Returns a function that brings back the draft as it is now. */
  checkpoint() {
    const { base, vary, choosesSolution } = this;
    const saved = structuredClone({ base, vary, choosesSolution });
    return () => void Object.assign(this, saved);
  }

  /**
   * What is submitted, in the schema's order and with shorthands.
   *
   * @returns {Json}
   */
  body() {
    /** @type {Json} */
    const spec = {};
    const members = membersOf(this.schema);
    for (const key of [...Object.keys(members), ...Object.keys(this.base)]) {
      const value = structuredClone(getAt(this.base, key));
      const member = shorthandOf(members[key]);
      const isBare = member && isObject(value) && String(Object.keys(value)) === member;
      if (value !== undefined) spec[key] = isBare ? value[member] : value;
    }
    if (this.get("output.solution") === true) setAt(spec, "output.solution", true);
    if (this.vary.size === 0) return spec;
    const { name, ...base } = spec;
    const vary = [...this.vary].map(([path, values]) => [path.replace(/\.type$/, ""), values]);
    return {
      ...(name && { name }),
      ...this.#otherStudyMembers,
      base,
      vary: Object.fromEntries(vary),
    };
  }
}
