// The manual's only script: it shares the page's choice of theme.
import { byId } from "./lib/dom.js";
import { offerThemes } from "./lib/theme.js";

offerThemes(byId("theme"));
