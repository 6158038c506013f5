import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/target/", "**/.devhost/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" } },
  {
    files: ["preview-ui/**"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "What the app and the compiler say must stay text.",
        })),
      ],
    },
  },
  // Tests and scripts run in Node and hand functions to the browser.
  {
    ignores: ["preview-ui/**"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
];
