// Lints every JavaScript test: `npm ci && npm run lint` in this folder.

import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/.venv/", "**/target/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.nodeBuiltin },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
  // These tests hand functions to the page, which runs them.
  { files: ["browser/**"], languageOptions: { globals: globals.browser } },
];
