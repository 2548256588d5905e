// One script with no imports, so that a report can carry it inline.
export default {
  build: {
    outDir: "artifacts/front",
    lib: { entry: "src/Web/Front/main.ts", formats: ["iife"], name: "SwarmControl", fileName: () => "front.js", cssFileName: "front" },
  },
};
