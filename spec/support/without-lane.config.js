// Runs all tests but the lane's own without it, in the processes that they start too.
const { join } = require("node:path");
const { projects, testTimeout } = require("../../jest.config");

const SETUP = join(__dirname, "without-lane.js");
process.env.NODE_OPTIONS = `--require ${JSON.stringify(SETUP)}`;

module.exports = {
  ...projects[0],
  displayName: "without-lane",
  rootDir: "../..",
  setupFiles: [SETUP],
  testPathIgnorePatterns: ["spec/vector"],
  testTimeout,
};
