import js from "@eslint/js";
import ts from "typescript-eslint";

export default [{ ignores: ["artifacts/"] }, js.configs.recommended, ...ts.configs.strict];
