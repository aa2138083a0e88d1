// Light and dark: the system's choice until the user makes one. The colours are in base.css.

const KEY = "saddle-theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

/** Fires "change" when canvases must be painted again. */
export const theme = new EventTarget();

/** @param {HTMLElement} toggle */
export function offerThemes(toggle) {
  const system = () => (systemIsDark.matches ? "dark" : "light");
  const other = () => ((localStorage.getItem(KEY) ?? system()) === "dark" ? "light" : "dark");
  const apply = () => {
    document.documentElement.dataset.theme = localStorage.getItem(KEY) ?? system();
    toggle.textContent = other() === "dark" ? "Dark" : "Light";
    toggle.ariaLabel = `Switch to the ${other()} theme`;
    theme.dispatchEvent(new Event("change"));
  };
  toggle.addEventListener("click", () => {
    if (other() === system()) localStorage.removeItem(KEY);
    else localStorage.setItem(KEY, other());
    apply();
  });
  systemIsDark.addEventListener("change", apply);
  apply();
}

/**
 * A colour of the style sheet in the form that a canvas takes.
 *
 * @param {string} name
 *
 * @param {"light" | "dark"} [scheme] if not the page's
 */
export function colour(name, scheme) {
  const probe = document.head.appendChild(document.createElement("meta"));
  probe.style.colorScheme = scheme ?? "";
  probe.style.color = `var(--${name})`;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

export function fontFamily() {
  return getComputedStyle(document.body).fontFamily;
}
