import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", ".tools/", "**/vendor/", "templates/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { files: ["qc/static/qc/drawings/sheet.js"], languageOptions: { globals: { L: "readonly" } } },
  { files: ["**/operations/api.js"], languageOptions: { globals: { SwaggerUIBundle: "readonly" } } },
];
