const IS_EXHAUSTIVE = process.env.TEST_ALL === "1";

// Node parses these certificates on start-up, which doubles the cost of each process that a test starts.
delete process.env.NODE_EXTRA_CA_CERTS;

const COMMON = {
  roots: ["<rootDir>/spec"],
  testMatch: ["**/*.spec.ts"],
  modulePathIgnorePatterns: ["<rootDir>/spec/bench"],
  // The tests run on the build, which is what ships.
  moduleNameMapper: {
    "^xmlvet$": "<rootDir>/dist/index.js",
    "^xmlvet/(node|editor|xsd)$": "<rootDir>/dist/$1.js",
    // The build inlines const enums, so only the source has their values.
    "/lib/(tree/rows|parser/fast-path/layout)$": "<rootDir>/lib/$1.ts",
    "^(?:\\.\\./){2,}lib/(.+)$": "<rootDir>/dist/$1.js",
  },
  transform: { "\\.ts$": "<rootDir>/spec/support/transformer.js" },
};

/** The tests of parse results. Most of their inputs are too short for the fast path to start by itself. */
const PARSER_TESTS = IS_EXHAUSTIVE
  ? ["**/spec/{conformance,differential,schema,schema/*,parser,parser/xinclude,properties,tree,validator}/*.spec.ts"]
  : ["**/spec/{parser,validator}/*.spec.ts", "**/spec/{conformance/cases,properties/mutants,tree/nodes}.spec.ts"];

/** @type {import("jest").Config} */
module.exports = {
  projects: [
    { ...COMMON, displayName: "as-built" },
    {
      ...COMMON,
      displayName: "fast-path-everywhere",
      testMatch: [...PARSER_TESTS, "**/spec/conformance/suite.spec.ts"],
      setupFiles: ["<rootDir>/spec/support/fast-path-everywhere.ts"],
    },
    {
      ...COMMON,
      displayName: "without-fast-path",
      testMatch: IS_EXHAUSTIVE ? COMMON.testMatch : PARSER_TESTS,
      // The playground runs in a browser, which the setup file does not reach.
      testPathIgnorePatterns: ["spec/parser/fast-path", "spec/playground"],
      setupFiles: ["<rootDir>/spec/support/without-fast-path.js"],
    },
  ],
  // By default Jest leaves a core to its own process, which mostly waits. On two cores that means one worker.
  maxWorkers: "100%",
  testTimeout: 120_000,
};
