// Runs all tests but the fast path's own without it, in the processes that they start too.
const { join } = require("node:path");
const { projects, testTimeout } = require("../../jest.config");

const SETUP = join(__dirname, "without-fast-path.js");
process.env.NODE_OPTIONS = `--require ${JSON.stringify(SETUP)}`;

module.exports = {
  ...projects[0],
  displayName: "without-fast-path",
  rootDir: "../..",
  setupFiles: [SETUP],
  testPathIgnorePatterns: ["spec/parser/fast-path"],
  testTimeout,
};
