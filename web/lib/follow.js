// Follows a job to its end. EventSource cannot send a token, so the stream is read by hand.
import { api, isPassing, request, RETRY_MILLISECONDS } from "./api.js";
import { sleep, untilVisible } from "./timing.js";

/** @param {{status: Status}} work */
export function isActive({ status }) {
  return status === "queued" || status === "running";
}

/**
 * The events of a stream until it ends or breaks.
 *
 * @param {Response} response
 */
async function* readEvents(response) {
  const body = /** @type {ReadableStream<BufferSource>} */ (response.body);
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (value === undefined) return;
    const blocks = (rest + value).split("\n\n");
    rest = blocks.pop() ?? "";
    for (const block of blocks) {
      const lines = block.split("\n").map((line) => line.split(/: (.*)/s));
      const { id, event, data } = Object.fromEntries(lines);
      if (event) yield { id, name: event, data: JSON.parse(data) };
    }
  }
}

/** Keeps `job` and `steps` up to date, through lost connections and restarts of the server. */
export class Follower {
  /** @type {Row[]} */
  steps = [];
  /**
   * The last step that was heard of, which a full history does not have.
   *
   * @type {Row | undefined}
   */
  latest;
  ended = false;
  #lastEventId = "0";

  /** @param {Job} job @param {() => void} onChange */
  constructor(job, onChange) {
    this.job = job;
    this.onChange = onChange;
  }

  /** @param {AbortSignal} signal */
  async run(signal) {
    const path = `v1/jobs/${this.job.id}`;
    while (!this.ended) {
      await untilVisible(signal);
      const queued = this.job.status === "queued";
      if (!queued) await this.#listen(`${path}/events`, signal);
      if (this.ended) break;
      if (!queued) await sleep(RETRY_MILLISECONDS, signal);
      this.job = await api.get(queued ? `${path}?wait=1` : path, signal);
      if (this.job.status === "queued") this.steps = [];
      this.onChange();
    }
  }

  /** @param {string} path @param {AbortSignal} signal */
  async #listen(path, signal) {
    // A browser has six connections to a host for all its tabs, so a hidden tab gives its up.
    const visible = new AbortController();
    const either = AbortSignal.any([signal, visible.signal]);
    document.addEventListener("visibilitychange", () => visible.abort(), { signal: either });
    try {
      const headers = { "Last-Event-ID": this.#lastEventId };
      for await (const event of readEvents(await request(path, { headers, signal: either }))) {
        this.#lastEventId = event.id;
        if (event.name === "waiting") return; // queued again: run() reads the job afresh
        this.#take(event.name, event.data);
        this.onChange();
      }
    } catch (error) {
      if (!isPassing(error) && !visible.signal.aborted) throw error;
    } finally {
      visible.abort();
    }
  }

  /** @param {string} name @param {Json} data */
  #take(name, data) {
    const { job } = this;
    if (name === "start") {
      this.steps = [];
      this.latest = undefined;
      if (data.attempt > job.attempts) Object.assign(job, { levels: [], attempts: data.attempt });
    } else if (name === "step") {
      this.steps.push(data);
      this.latest = data;
    } else if (name === "progress") {
      this.latest = data;
    } else if (name === "level") {
      if (!job.levels.some((row) => row.level === data.level)) job.levels.push(data);
    } else if (name === "warning") {
      if (!job.warnings.includes(data.message)) job.warnings.push(data.message);
    } else if (name === "end") {
      this.job = data;
      this.ended = true;
    }
  }
}
