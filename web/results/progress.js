// What an unfinished job is doing, and for how long it has run.
import { connection } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { isActive } from "../lib/follow.js";
import { count, scientific } from "../lib/format.js";

/**
 * As a stopwatch shows it, by the server's clock.
 *
 * @param {Job} job which has started
 */
export function elapsed({ started }) {
  const milliseconds = Date.now() + connection.clockOffset - Date.parse(started ?? "");
  const seconds = Math.max(Math.floor(milliseconds / 1000), 0) || 0;
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const two = (/** @type {number} */ value) => String(value).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${two(minutes)}` : minutes}:${two(seconds % 60)}`;
}

/** @param {import("../lib/follow.js").Follower} follower */
function activity({ job, latest }) {
  if (job.status === "queued") {
    return job.waiting ?? `Waiting for a worker, at place ${job.queue_position} in the queue.`;
  }
  const { first, last } = job.spec.levels;
  const level = first + job.levels.length;
  const preparing = latest && latest.level < first && job.levels.length === 0;
  const range = job.spec.target_error ? `at most ${last}` : `${first}–${last}`;
  return [
    h("span", { class: "elapsed", role: "timer" }, elapsed(job)),
    " ",
    level > last ? "Finishing…" : `Level ${level}${first < last ? ` of ${range}` : ""}`,
    preparing && `, preparing on level ${latest.level}`,
    latest && (preparing || latest.level === level)
      ? [`, step ${count(latest.iteration)}, residual `, scientific(latest.residual ?? 0)]
      : level <= last && ", setting up",
  ];
}

/** @param {import("../lib/follow.js").Follower} follower */
export function progress(follower) {
  const { job } = follower;
  if (!isActive(job)) return null;
  const { first, last } = job.spec.levels;
  return h(
    "div",
    { class: "progress" },
    h("progress", { max: last - first + 1, value: job.levels.length, "aria-label": "Levels done" }),
    h("p", {}, activity(follower)),
  );
}
