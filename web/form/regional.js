// A coefficient or a source that has a value of its own in each region.
import { h } from "../lib/dom.js";
import { isObject } from "../lib/json.js";
import { linkButton } from "./choices.js";
import { frame, idOf, textInput } from "./controls.js";
import { parseValue, valueText } from "./values.js";

/**
 * @typedef {import("./form.js").Form} Form
 * @typedef {import("./controls.js").Control} Control
 */

/**
 * @param {Form} form
 * @param {string} path
 * @param {Schema} field
 * @param {boolean} isRegional
 */
function switchButton(form, path, field, isRegional) {
  const { draft } = form;
  const [key, rest] = [`${path} by region`, `${path}.else`];
  const toggle = () => {
    const common = draft.copy(isRegional ? rest : path);
    if (isRegional) {
      form.putAside.set(key, draft.copy(path));
      draft.paste(path, common);
    } else {
      const usual = common.value ?? draft.values(path)[0] ?? form.defaultValues(path)[0];
      const isVector = field["x-kind"] === "vector" && form.isVector(path);
      const value = usual ?? (isVector ? Array(form.combinations.dimension).fill(0) : 0);
      const regions = { [form.names.regions[0]]: value };
      draft.paste(path, form.putAside.get(key) ?? { value: { regions }, varied: [] });
      draft.paste(rest, { ...common, value });
    }
    form.restructured();
  };
  const help = isRegional ? "The same everywhere" : "A value for each region";
  return linkButton(`${idOf(path)}-regions`, isRegional ? "Just one" : "By region", help, toggle);
}

/**
 * A name with a dot is no step of a path, so its value is one piece of text, and is not varied.
 *
 * @param {Form} form
 * @param {string} path of the values by region
 * @param {string} name
 */
function dottedRegion(form, path, name) {
  const value = new Map(form.draft.members(path)).get(name);
  const input = textInput(`${path}.${name}`, valueText(value), (text) => {
    let typed = parseValue(text.trim());
    try {
      if (text.trim().startsWith("[")) typed = JSON.parse(text);
    } catch {
      // The server says what is wrong with it.
    }
    form.draft.setMember(path, name, typed === "" ? undefined : typed);
    form.edited();
  });
  const description = "";
  return frame(`${path}.${name}`, { title: name, description }, input, { style: "wide formula" });
}

/**
 * @param {Control} control of a single value
 *
 * @returns {Control}
 */
export function byRegion(control) {
  return (form, path, field) => {
    const { draft, names } = form;
    if (!isObject(draft.get(path))) {
      const element = /** @type {HTMLElement} */ (control(form, path, field));
      const label = element.querySelector(".label");
      if (names.regions.length > 0) label?.append(switchButton(form, path, field, false));
      return element;
    }
    const given = draft.members(`${path}.regions`).map(([name]) => name);
    const spelt = given.map((name) => names.spelling(name, ["regions"]));
    const keys = names.regions.map((name) => given[spelt.indexOf(name)] ?? name);
    /** A user's name is shown as it is, and not as a symbol. @param {string} key */
    const ofRegion = (key) => {
      const element = /** @type {HTMLElement} */ (
        key.includes(".")
          ? dottedRegion(form, `${path}.regions`, key)
          : control(form, `${path}.regions.${key}`, { ...field, title: key, description: "" })
      );
      element
        .querySelector(".label > :first-child")
        ?.replaceChildren(`In ${names.spelling(key, ["regions"])}`);
      for (const input of element.querySelectorAll("input")) {
        if (!given.includes(key)) input.dataset.placeholder = "as elsewhere";
      }
      return element;
    };
    const values = h(
      "div",
      { class: "item fields" },
      [...new Set([...keys, ...given])].map(ofRegion),
      control(form, `${path}.else`, { ...field, title: "Elsewhere", description: "" }),
    );
    const tool = switchButton(form, path, field, true);
    return frame(path, field, values, { style: "wide", group: true, tool });
  };
}
