// Waiting, in ways that end when the user leaves a view.

/** @param {number} milliseconds @param {AbortSignal} [signal] */
export async function sleep(milliseconds, signal) {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  signal?.throwIfAborted();
}

/**
 * A tab in the background asks the server nothing.
 *
 * @param {AbortSignal} signal
 */
export async function untilVisible(signal) {
  while (document.hidden) await sleep(250, signal);
}

/**
 * However often the result is called, `action` runs once per interval at most, and last of all.
 *
 * @param {() => void} action
 *
 * @param {number} milliseconds
 *
 * @param {AbortSignal} signal
 */
export function throttled(action, milliseconds, signal) {
  let due = false;
  return () => {
    if (due) return;
    due = true;
    setTimeout(() => {
      due = false;
      if (!signal.aborted) action();
    }, milliseconds);
  };
}

/**
 * Each call of the result aborts the task that the call before it started.
 *
 * @param {(signal: AbortSignal) => Promise<void>} task
 *
 * @param {AbortSignal} signal
 */
export function latestOnly(task, signal) {
  let running = new AbortController();
  return () => {
    running.abort();
    running = new AbortController();
    return task(AbortSignal.any([signal, running.signal]));
  };
}

/**
 * Each call of the result runs the task once the call before it has ended.
 *
 * @param {() => Promise<void>} task
 */
export function inTurn(task) {
  let last = Promise.resolve();
  return () => (last = last.then(task, task));
}
