// The job or study that the form edits. A field with several values makes it a study.
import { isStudy } from "../lib/api.js";
import { getAt, isObject, isWithin, setAt } from "../lib/json.js";
import { fieldAt, membersOf, shorthandOf } from "../lib/schema.js";

/** The items of a list must exist in the base before a study can vary them. */
const LIST_ITEM = /\.\d+(\.|$)|\.parameters\./;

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
    const { base, vary, name, ...others } = isStudy(body) ? body : { base: body, vary: {} };
    this.base = expanded(this.schema, base);
    if (name != null) this.base.name = name;
    this.vary = new Map(
      Object.entries(isObject(vary) ? vary : {}).map(([path, values]) => [
        this.#fieldPath(path, values),
        values,
      ]),
    );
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
    const steps = pointer.split("/").slice(1);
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
