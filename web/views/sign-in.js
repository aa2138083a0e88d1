// Asks for a token. The address stays as it is, so the view that it names follows.
import { fill, h } from "../lib/dom.js";
import { prose } from "../lib/format.js";
import { session } from "../lib/session.js";

const REFUSED = "This token is unknown or revoked. Check that all of it was copied.";

/** A mistyped token must not undo the choice not to store it. */
let staysSignedIn = true;

/**
 * @param {Page} page
 *
 * @param {boolean} refused whether a token was tried
 *
 * @param {() => void} retry
 */
export function signInView({ root }, refused, retry) {
  const token = h("input", {
    id: "token",
    type: "password",
    required: true,
    autocomplete: "current-password",
    "aria-describedby": "token-error",
  });
  const keep = h("input", { type: "checkbox", checked: staysSignedIn });
  const error = h("p", { class: "error", id: "token-error", role: "alert" }, refused && REFUSED);
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const typed = token.value.trim();
    if (!/^[!-~]+$/.test(typed)) {
      fill(error, REFUSED); // no header could carry it
      return;
    }
    staysSignedIn = keep.checked;
    session.signIn(typed, staysSignedIn);
    retry();
  };
  document.title = "Sign in · Saddle";
  fill(
    root,
    h(
      "form",
      { class: "card sign-in", onsubmit },
      h("h1", {}, "Sign in"),
      h(
        "p",
        { class: "note" },
        prose(
          "This server asks for a token. Its administrator makes one " +
            "for you with `saddle token add NAME`.",
        ),
      ),
      h("div", { class: "field" }, h("label", { for: "token" }, "Token"), token, error),
      h("label", { class: "check" }, keep, "Stay signed in on this computer"),
      h("button", { class: "primary" }, "Sign in"),
    ),
  );
  token.focus();
}
