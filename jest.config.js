const { parse } = require("node:path");

const COMMON = {
  roots: ["<rootDir>/spec"],
  testMatch: ["**/*.spec.ts"],
  modulePathIgnorePatterns: ["<rootDir>/spec/bench"],
  moduleNameMapper: { "^xmlvet$": "<rootDir>/lib/index.ts", "^xmlvet/(node|editor)$": "<rootDir>/lib/$1.ts" },
  // Only the tests compile file by file. The build does not, so that it can inline the const enums.
  transform: {
    "\\.ts$": [
      "ts-jest",
      {
        tsconfig: {
          target: "ES2022",
          module: "node16",
          rootDir: ".",
          isolatedModules: true,
          useDefineForClassFields: false,
        },
      },
    ],
  },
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
