/** @type {import("jest").Config} */
module.exports = {
  roots: ["<rootDir>/spec"],
  testMatch: ["**/*.spec.ts"],
  modulePathIgnorePatterns: ["<rootDir>/spec/bench"],
  moduleNameMapper: { "^xmlvet$": "<rootDir>/lib/index.ts", "^xmlvet/node$": "<rootDir>/lib/node.ts" },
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
  testTimeout: 120_000,
};
