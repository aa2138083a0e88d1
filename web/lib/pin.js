// The job that the user has pinned as the reference for all others. The browser keeps it.

const KEY = "saddle-reference";

class Pin extends EventTarget {
  /** @returns {number | null} */
  get job() {
    return Number(localStorage.getItem(KEY)) || null;
  }

  /** Fires "change". */
  set job(id) {
    if (id) localStorage.setItem(KEY, String(id));
    else localStorage.removeItem(KEY);
    this.dispatchEvent(new Event("change"));
  }
}

export const pin = new Pin();
