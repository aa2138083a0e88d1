// Who is signed in. The token stays in the browser's storage, and travels only in a header.

const KEY = "saddle-token";

export const session = {
  /** @type {Caller | null} */
  caller: null,

  get token() {
    return sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
  },

  /** @param {string} token @param {boolean} remember beyond this tab */
  signIn(token, remember) {
    (remember ? localStorage : sessionStorage).setItem(KEY, token);
  },

  signOut() {
    sessionStorage.removeItem(KEY);
    localStorage.removeItem(KEY);
    this.caller = null;
  },

  /**
   * Whether the caller may cancel and delete it.
   *
   * @param {Work} work
   */
  controls(work) {
    return Boolean(this.caller?.admin) || this.caller?.name === work.owner;
  },
};
