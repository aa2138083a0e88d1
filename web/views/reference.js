// The API reference, made from the OpenAPI file and the schema of a spec.
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { curlCommand, download } from "../lib/export.js";
import { prose } from "../lib/format.js";
import { getAt, pretty } from "../lib/json.js";
import { href, remember } from "../lib/route.js";
import { loadSchema, membersOf } from "../lib/schema.js";
import { downloadButton } from "../ui/actions.js";
import { card, codeBlock, pageHeader } from "../ui/widgets.js";

/** @param {Json} openapi @param {Json} item which may be a reference */
function resolve(openapi, item) {
  return item.$ref ? getAt(openapi, item.$ref.slice("#/".length).replaceAll("/", ".")) : item;
}

/** @param {Json} schema @returns {Child} */
function typeName(schema = {}) {
  const name = schema.$ref?.split("/").pop();
  if (name) return h("a", { href: href("/api", { open: name }) }, name);
  if (schema.items) return ["list of ", typeName(schema.items)];
  const forms =
    (schema.oneOf ?? schema.anyOf)?.map(typeName) ??
    schema.enum ??
    [schema.type ?? schema.const ?? []].flat();
  return forms.map((/** @type {Child} */ form, /** @type {number} */ i) => [i > 0 && " | ", form]);
}

/** @param {string} title @param {[string, Child, string?][]} entries name, type and meaning */
function definitions(title, entries) {
  return (
    entries.length > 0 && [
      title && h("h3", {}, title),
      h(
        "dl",
        {},
        entries.map(([name, type, meaning = ""]) => [
          h("dt", {}, h("code", {}, name)),
          h("dd", {}, prose(meaning), " ", h("span", { class: "type" }, type)),
        ]),
      ),
    ]
  );
}

/**
 * Opening it notes it in the address.
 *
 * @param {string} id
 *
 * @param {Child} summary
 *
 * @param {Child} body
 */
function entry(id, summary, body) {
  const element = h(
    "details",
    { class: "entry", id: `api-${id}` },
    h("summary", { onclick: () => remember({ open: element.open ? null : id }) }, summary),
    h("div", {}, body),
  );
  return element;
}

/**
 * @param {Json} openapi
 *
 * @param {string} method
 *
 * @param {string} path
 *
 * @param {Json} operation
 */
function operationEntry(openapi, method, path, operation) {
  const { operationId, summary, description, parameters = [], requestBody, responses } = operation;
  const json = requestBody && resolve(openapi, requestBody).content["application/json"];
  const body = json ? pretty(json.example ?? {}) : requestBody && "@FILE";
  /** @type {Json[]} */
  const given = parameters.map((/** @type {Json} */ item) => resolve(openapi, item));
  const needed = given
    .filter((item) => item.in === "query" && item.required)
    .map(({ name }) => `?${name}=1,2`)
    .join("");
  return entry(
    operationId,
    [h("b", { class: "method" }, method), h("code", {}, path), h("span", {}, summary)],
    [
      description && h("p", {}, prose(description)),
      codeBlock(curlCommand(method, path.slice(1).replace("{id}", "1") + needed, body)),
      definitions(
        "Parameters",
        given.map((item) => [
          item.name,
          [typeName(item.schema), `, in the ${item.in}`, item.required && ", required"],
          item.description,
        ]),
      ),
      definitions("Body", json ? [["JSON", typeName(json.schema)]] : []),
      definitions(
        "Answers",
        Object.entries(responses).map(([status, item]) => {
          const { content, description: meaning } = resolve(openapi, item);
          return [status, typeName(content?.["application/json"]?.schema), meaning];
        }),
      ),
    ],
  );
}

/** @param {string} name @param {Json} schema */
function documentEntry(name, schema) {
  return entry(name, h("code", {}, name), [
    h("p", {}, schema.description ? prose(schema.description) : schema.enum && typeName(schema)),
    definitions(
      "",
      Object.entries(schema.properties ?? {}).map(([key, member]) => [
        key,
        typeName(member),
        member.description,
      ]),
    ),
  ]);
}

/**
 * @param {string} path
 *
 * @param {Schema} field
 *
 * @returns {[string, Child, string][]}
 */
function specFields(path, field) {
  const type = field["x-choices"]?.map(({ name }) => name).join(" | ") ?? field["x-kind"];
  const only = field["x-applies-to"] && `; for ${field["x-applies-to"].join(", ")}`;
  return [
    [path, [type, only], field.description],
    ...Object.entries(membersOf(field)).flatMap(([key, member]) =>
      specFields(`${path}.${key}`, member),
    ),
  ];
}

/** @param {Page} page */
export async function referenceView({ root, query, signal }) {
  const [openapi, schema] = await Promise.all([
    api.get("v1/openapi.json", signal),
    loadSchema(signal),
  ]);
  const operations = Object.entries(openapi.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, operation })),
  );
  const tags = Map.groupBy(operations, ({ operation }) => operation.tags[0]);
  fill(
    root,
    h(
      "div",
      { class: "reference" },
      pageHeader(
        "API reference",
        h("p", {}, prose(openapi.info.description)),
        downloadButton("OpenAPI", () => download("v1/openapi.json", "saddle-openapi.json")),
      ),
      [...tags].map(([tag, own]) =>
        card(
          tag,
          null,
          own.map(({ path, method, operation }) =>
            operationEntry(openapi, method.toUpperCase(), path, operation),
          ),
        ),
      ),
      card(
        "Fields of a spec",
        null,
        Object.entries(membersOf(schema)).map(([key, field]) =>
          entry(
            `spec-${key}`,
            [h("code", {}, key), h("span", {}, field.description)],
            definitions("", specFields(key, field)),
          ),
        ),
      ),
      card(
        "Documents",
        null,
        Object.entries(openapi.components.schemas).map(([name, described]) =>
          documentEntry(name, described),
        ),
      ),
    ),
  );
  const wanted = document.getElementById(`api-${query.get("open")}`);
  wanted?.setAttribute("open", "");
  wanted?.scrollIntoView();
}
