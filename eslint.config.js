import js from "@eslint/js";

export default [{ ignores: ["artifacts/"] }, js.configs.recommended];
