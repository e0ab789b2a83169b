const { join } = require("node:path");
const { gzipSync } = require("node:zlib");
const { buildSync } = require("esbuild");

/** Bundles a program for the browser. Returns the code, its gzipped size and the files that contributed to it. */
function bundleOf(contents, options = {}) {
  const stdin = { contents, resolveDir: join(__dirname, "../..") };
  const common = { bundle: true, minify: true, platform: "browser", metafile: true, write: false };
  const { outputFiles, metafile } = buildSync({ stdin, ...common, ...options });
  const [{ inputs }] = Object.values(metafile.outputs);
  const files = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  return { text: outputFiles[0].text, size: gzipSync(outputFiles[0].contents).length, files };
}

module.exports = { bundleOf };
