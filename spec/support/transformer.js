// Strips the types from a spec file for Jest. Jest caches the result by the file's content and its own configuration.
const { transformSync } = require("esbuild");

exports.process = (source, sourcefile) =>
  transformSync(source, { sourcefile, loader: "ts", format: "cjs", target: "node20", sourcemap: "inline" });
