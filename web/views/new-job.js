// A new job or study. The form, the JSON, the curl command and the address stay in step.
import { idOf } from "../form/controls.js";
import { Draft } from "../form/draft.js";
import { ExampleOrigin } from "../form/explanation.js";
import { goToFault, showFaults } from "../form/faults.js";
import { Form } from "../form/form.js";
import { watchGestures } from "../form/gesture.js";
import { forTheForm } from "../form/mesh-source.js";
import { loadOrigin } from "../form/origin.js";
import { RequestPanel } from "../form/request.js";
import { Summary } from "../form/summary.js";
import { api, ApiError, isStudy } from "../lib/api.js";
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
  /** @type {ExampleOrigin | undefined} */
  example;
  explanation = h("p", { class: "notice explanation" });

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
    this.form = new Form(draft, uploads, () => this.edited(), signal);
    this.untilAtRest = watchGestures(this.form.element);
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
    // JSON that is being typed must not be written over, so it is marked once it is left.
    this.element.addEventListener("change", ({ target }) => {
      if (target instanceof HTMLTextAreaElement && this.#body && this.#mark()) this.edited();
    });
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      if (!this.#summary.run.ariaBusy && this.form.setup.takeTypedName()) this.#submit();
    });
  }

  #explain() {
    const text = this.draft.get("description");
    this.explanation.hidden = typeof text !== "string" || !text;
    this.explanation.textContent = String(text ?? "");
  }

  /** Whether an example's name or explanation had to be changed. */
  #mark() {
    const paths = this.example?.mark() ?? [];
    for (const path of paths) {
      /** @type {HTMLInputElement} */ (byId(idOf(path))).value = this.draft.get(path);
    }
    return paths.length > 0;
  }

  edited() {
    this.#mark();
    this.#body = this.draft.body();
    this.#explain();
    this.#request.show(this.#body, false);
    this.checkSoon();
  }

  /** @param {Json} body */
  #typed(body) {
    this.#body = body;
    if (body) {
      this.draft.load(body);
      this.form.reloaded();
      this.#explain();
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
      const validation = await api
        .validate(this.#body, signal)
        .finally(() => this.untilAtRest(signal));
      this.form.learn(validation);
      showFaults(this.form.element, []);
      this.#summary.showValid(validation, this.form);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      await this.#showFaults(error, signal);
    }
  }

  /**
   * A study with faults comes without a mesh, so that of its domain alone is asked for.
   *
   * @param {AbortSignal} signal
   */
  async #meshOfStudy(signal) {
    const spec = {
      domain: this.draft.get("domain"),
      parameters: this.draft.get("problem.parameters"),
    };
    const answer = await api.validate(spec, signal).catch((error) => {
      if (!(error instanceof ApiError)) throw error;
      return error;
    });
    return answer.mesh;
  }

  /** @param {ApiError} error @param {AbortSignal} signal */
  async #showFaults(error, signal) {
    const mesh = isStudy(this.#body) ? await this.#meshOfStudy(signal) : error.mesh;
    await this.untilAtRest(signal);
    const faults = error.faults.map(({ pointer, detail }) => ({
      path: this.draft.pathOf(pointer),
      detail,
    }));
    const lacksNames = faults.some(({ path }) => /^domain\.(boundaries|regions)/.test(path));
    this.form.learn({ mesh }, lacksNames);
    const others = showFaults(
      this.form.element,
      faults.map((fault) => forTheForm(this.form, fault)),
    );
    this.#summary.showInvalid(faults.length - others.length, others);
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
    goToFault(this.element);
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
  const description = editor.draft.get("description");
  /** @type {Example[]} */
  const examples = description ? await api.get("v1/examples", signal) : [];
  const alike = examples.filter((example) => example.description === description);
  const example = alike.find(({ title }) => title === editor.draft.get("name")) ?? alike.at(0);
  if (example) editor.example = new ExampleOrigin(editor.draft, example);
  fill(root, header(), editor.explanation, editor.element);
  editor.edited();
}
