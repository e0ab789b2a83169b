const { parse } = require("node:path");

const COMMON = {
  roots: ["<rootDir>/spec"],
  testMatch: ["**/*.spec.ts"],
  modulePathIgnorePatterns: ["<rootDir>/spec/bench"],
  // The tests run on the build, which is what ships.
  moduleNameMapper: {
    "^xmlvet$": "<rootDir>/dist/index.js",
    "^xmlvet/(node|editor)$": "<rootDir>/dist/$1.js",
    // The build inlines const enums, so only the source has their values.
    "/lib/(tree/rows|parser/fast-path/layout)$": "<rootDir>/lib/$1.ts",
    "^(?:\\.\\./){2,}lib/(.+)$": "<rootDir>/dist/$1.js",
  },
  transform: { "\\.ts$": "<rootDir>/spec/support/transformer.js" },
};

/** The tests of what a parse gives. Most of their inputs are too short for the fast path to start by itself. */
const BOTH_WAYS = [
  "**/spec/{conformance,differential,schema/dtd,parser,parser/xinclude,properties,tree,validator}/*.spec.ts",
];
const bothWays = (name) => ({
  ...COMMON,
  displayName: parse(name).name,
  testMatch: BOTH_WAYS,
  setupFiles: [`<rootDir>/spec/support/${name}`],
});

/** @type {import("jest").Config} */
module.exports = {
  projects: [
    { ...COMMON, displayName: "as-built" },
    bothWays("fast-path-everywhere.ts"),
    bothWays("without-fast-path.js"),
  ],
  testTimeout: 120_000,
};
