// Addresses in the manual, whose anchors make/manual/page.awk writes.
import { loadedSchema, membersOf } from "./schema.js";

/**
 * Where a field is explained. A control's path may lead through a list and on into a vector, as
 * problem.boundary.0.velocity.1 does, so only the keys that are fields count.
 *
 * @param {string} path
 */
export function fieldHelpUrl(path) {
  const keys = [];
  let field = loadedSchema();
  for (const key of path.split(".")) {
    const members = field ? membersOf(field.additionalProperties || field) : {};
    if (!Object.hasOwn(members, key)) continue;
    keys.push(key);
    field = members[key];
  }
  return `manual/job-spec.html${keys.length > 0 ? `#field-${keys.join(".")}` : ""}`;
}

export const QUANTITIES_HELP_URL = "manual/quantities.html#error-bars";

/** @param {string} code */
export function doubtHelpUrl(code) {
  return `manual/doubts.html#${encodeURIComponent(code)}`;
}
