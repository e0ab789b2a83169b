// Runs the bundled command for each request of command.ts, with fresh module state and captured output.
const fs = require("node:fs");
const { createRequire } = require("node:module");
const { workerData } = require("node:worker_threads");
const { bundleScript, CODE_CACHE, runBundle } = require("../../dist/tools/cli/bundle");

const { port, isDone } = workerData;
const script = bundleScript(fs.readFileSync(CODE_CACHE));
const requireInBundle = createRequire(CODE_CACHE);

port.on("message", async ({ cwd, args }) => {
  const output = { 1: [], 2: [] };
  const capturingFs = {
    ...fs,
    fstatSync: (descriptor) =>
      descriptor in output ? { isCharacterDevice: () => false, isFile: () => false } : fs.fstatSync(descriptor),
    writeSync(descriptor, bytes, ...rest) {
      if (!(descriptor in output)) return fs.writeSync(descriptor, bytes, ...rest);
      output[descriptor].push(bytes);
      return bytes.length;
    },
  };
  // A thread caches the current folder, and does not notice that Jest's copy of `process` has changed it.
  const realCwd = fs.realpathSync.native(cwd);
  process.cwd = () => realCwd;
  const status = await runBundle(script, (name) => (name === "node:fs" ? capturingFs : requireInBundle(name))).main(
    args,
  );
  const [stdout, stderr] = [1, 2].map((descriptor) => Buffer.concat(output[descriptor]).toString());
  port.postMessage({ status, stdout, stderr });
  Atomics.store(isDone, 0, 1);
  Atomics.notify(isDone, 0);
});
