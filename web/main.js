// Shows the view that the address names, after signing in where the server asks for it.
import { api, ApiError, connection } from "./lib/api.js";
import { byId, fill, h } from "./lib/dom.js";
import { currentRoute } from "./lib/route.js";
import { session } from "./lib/session.js";
import { offerThemes } from "./lib/theme.js";
import { button, emptyState, loading } from "./ui/widgets.js";
import { compareView } from "./views/compare.js";
import { examplesView } from "./views/examples.js";
import { jobView } from "./views/job.js";
import { jobsView, studiesView } from "./views/lists.js";
import { newJobView } from "./views/new-job.js";
import { referenceView } from "./views/reference.js";
import { signInView } from "./views/sign-in.js";
import { studyView } from "./views/study.js";

/** @type {Map<string, (page: Page) => Promise<void>>} */
const VIEWS = new Map([
  ["/", examplesView],
  ["/new", newJobView],
  ["/jobs", jobsView],
  ["/jobs/ID", jobView],
  ["/studies", studiesView],
  ["/studies/ID", studyView],
  ["/compare", compareView],
  ["/api", referenceView],
]);

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let visit = new AbortController();

function showAccount() {
  const { caller } = session;
  const signOut = button("Sign out", () => askForToken(false), "quiet");
  fill(byId("account"), caller?.login && [h("span", { class: "user" }, caller.name), signOut]);
  fill(byId("version"), caller && `Saddle ${caller.version}`);
}

/** @param {string} path */
function markNavigation(path) {
  const section = path === "/compare" ? "jobs" : path.split("/")[1];
  for (const link of document.querySelectorAll(".masthead nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#/${section}` ? "page" : null;
  }
}

/** @param {HTMLElement} root @param {Error} error */
function showError(root, error) {
  const missing = error instanceof ApiError && error.status === 404;
  fill(
    root,
    emptyState(
      missing ? "Not found" : "This cannot be shown",
      error.message,
      h("a", { class: "button", href: "#/jobs" }, "See the jobs"),
    ),
  );
}

/** @param {Page} page */
async function openView(page) {
  session.caller ??= await api.get("v1/whoami", page.signal);
  showAccount();
  const view = VIEWS.get(currentRoute().pattern);
  if (!view) throw new ApiError(404, { detail: "There is no page at this address." });
  await view(page);
}

/**
 * Leaves the present view.
 *
 * @returns {Page}
 */
function turnPage() {
  visit.abort();
  visit = new AbortController();
  const { path, id, query } = currentRoute();
  const root = h("div", { class: "view" }, loading());
  fill(main, root);
  markNavigation(path);
  document.title = "Saddle";
  return { root, id, query, signal: visit.signal };
}

async function show() {
  const page = turnPage();
  try {
    await openView(page);
  } catch (error) {
    if (page.signal.aborted) return;
    showError(page.root, /** @type {Error} */ (error));
    if (!(error instanceof ApiError)) throw error;
  }
}

/** @param {boolean} refused whether the server turned a token down */
function askForToken(refused) {
  session.signOut();
  showAccount();
  signInView(turnPage(), refused, show);
}

connection.addEventListener("change", () => (byId("offline").hidden = connection.online));
connection.addEventListener("unauthorized", () => askForToken(Boolean(session.token)));
window.addEventListener("hashchange", () => {
  show();
  window.scrollTo(0, 0);
  main.focus({ preventScroll: true });
});
// Leaving a view aborts its requests, which is no fault.
window.addEventListener("unhandledrejection", (event) => {
  if (event.reason?.name === "AbortError") event.preventDefault();
});
byId("skip").addEventListener("click", () => main.focus());
offerThemes(byId("theme"));
show();
