// A new job or study. The form, the JSON, the curl command and the address stay in step.
import { idOf } from "../form/controls.js";
import { Draft } from "../form/draft.js";
import { showFaults } from "../form/faults.js";
import { Form } from "../form/form.js";
import { loadOrigin } from "../form/origin.js";
import { RequestPanel } from "../form/request.js";
import { Summary } from "../form/summary.js";
import { api, ApiError } from "../lib/api.js";
import { byId, fill, h } from "../lib/dom.js";
import { go, href } from "../lib/route.js";
import { loadSchema } from "../lib/schema.js";
import { latestOnly, sleep } from "../lib/timing.js";
import { copyLinkButton } from "../ui/actions.js";
import { pageHeader } from "../ui/widgets.js";

const TYPING_MILLISECONDS = 200;
const MOST_ADDRESS_LENGTH = 500_000;

function header() {
  return pageHeader(
    "New job",
    h(
      "p",
      {},
      "Grey values are defaults. Several values make a study: type ",
      h("code", {}, "1/4, 1/16"),
      " or ",
      h("code", {}, "0.5 to 1.5 step 0.1"),
      " or ",
      h("code", {}, "0.01 to 1 count 9 log"),
      ".",
    ),
    copyLinkButton(),
  );
}

class Editor {
  /**
   * What would be submitted; null while the JSON is malformed.
   *
   * @type {Json}
   */
  #body = null;
  #summary = new Summary();
  #request = new RequestPanel((body) => this.#typed(body));
  /** @type {string | null} */
  exampleName = null;

  /**
   * @param {Draft} draft
   *
   * @param {Upload[]} uploads
   *
   * @param {AbortSignal} signal
   */
  constructor(draft, uploads, signal) {
    this.draft = draft;
    this.signal = signal;
    this.form = new Form(draft, uploads, () => {
      this.#markAsEdited();
      this.edited();
    });
    this.checkSoon = latestOnly(async (latest) => {
      this.element.ariaBusy = "true";
      await sleep(TYPING_MILLISECONDS, latest);
      if (this.#body) await this.#check(latest);
      this.element.ariaBusy = null;
    }, signal);
    this.element = h(
      "form",
      { class: "editor" },
      this.form.element,
      h("aside", {}, this.#summary.element, this.#request.cards),
    );
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      if (!this.#summary.run.ariaBusy) this.#submit();
    });
  }

  /** A name such as "Table 2" would be untrue of a changed example. */
  #markAsEdited() {
    const name = this.draft.get("name");
    if (name && name === this.exampleName) {
      this.draft.set("name", `${name} (edited)`);
      /** @type {HTMLInputElement} */ (byId(idOf("name"))).value = this.draft.get("name");
    }
    this.exampleName = null;
  }

  edited() {
    this.#body = this.draft.body();
    this.#request.show(this.#body, false);
    this.checkSoon();
  }

  /** @param {Json} body */
  #typed(body) {
    this.#body = body;
    if (body) {
      this.draft.load(body);
      this.form.showsSeveral.clear();
      this.form.build();
      this.#request.show(body, true);
    }
    this.checkSoon();
  }

  #noteAddress() {
    const address = href("/new", { spec: JSON.stringify(this.#body) });
    if (address.length <= MOST_ADDRESS_LENGTH) history.replaceState(null, "", address);
  }

  /** @param {AbortSignal} signal */
  async #check(signal) {
    this.#noteAddress();
    try {
      const validation = await api.validate(this.#body, signal);
      this.form.learn(validation);
      showFaults(this.form.element, []);
      this.#summary.showValid(validation, this.draft);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.form.learn({ mesh: error.mesh });
      this.#showFaults(error);
    }
  }

  /** @param {ApiError} error */
  #showFaults({ faults, mesh }) {
    const others = showFaults(
      this.form.element,
      faults.map(({ pointer, detail }) => ({ path: this.draft.pathOf(pointer), detail })),
    );
    this.#summary.showInvalid(mesh, faults.length - others.length, others);
  }

  async #submit() {
    this.#summary.run.ariaBusy = "true";
    try {
      if (this.#body) {
        this.#noteAddress();
        const route = await api.submit(this.#body);
        if (!this.signal.aborted) go(route);
        return;
      }
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (error.status === 422) await this.checkSoon();
      else this.#summary.showRefusal(error.message);
    } finally {
      this.#summary.run.ariaBusy = null;
    }
    /** @type {HTMLElement | null} */ (this.element.querySelector("[aria-invalid]"))?.focus();
  }
}

/** @param {Page} page */
export async function newJobView({ root, query, signal }) {
  const schema = await loadSchema(signal);
  const [origin, { meshes }] = await Promise.all([
    loadOrigin(schema, query, signal),
    api.get("v1/meshes?limit=200", signal),
  ]);
  const editor = new Editor(new Draft(schema, origin), meshes, signal);
  if (query.has("example")) editor.exampleName = origin.name;
  fill(root, header(), editor.element);
  editor.edited();
}
