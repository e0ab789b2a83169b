import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../support/command";
import { FIXTURES, folderWith, PROJECT } from "../../support/places";

test("this Node takes the code that the build compiled", () => {
  const program = `const { bundleScript, CODE_CACHE } = require("./dist/tools/cli/bundle");
    bundleScript(fs.readFileSync(CODE_CACHE)).cachedDataRejected`;
  expect(run(process.execPath, ["-p", program], { cwd: PROJECT }).stdout).toBe("false\n");
});

test("a plain check loads no library, and nothing for the network", () => {
  const bin = join(
    folderWith({ "spy.js": 'process.on("exit", () => console.log(process.moduleLoadList.join()))' }),
    "bin",
  );
  cpSync(join(PROJECT, "dist/bin"), bin, { recursive: true });
  cpSync(join(FIXTURES, "library"), bin, { recursive: true });
  const libraries = readdirSync(bin).filter((name) => /^(?!main|worker|xmlvet).*\.js$/.test(name));
  expect(libraries).toContain("picomatch.js");
  for (const name of libraries) rmSync(join(bin, name));
  const { stdout } = run(process.execPath, ["-r", "../spy.js", "xmlvet.js", "."], { cwd: bin });
  expect(stdout).toMatch(/^Checked 2 documents: 1 valid.*\n.*NativeModule fs/m);
  expect(stdout).not.toMatch(/NativeModule (https?|dns|worker_threads)\b/);
});

test("the command runs without it, as under any other Node", () => {
  const bin = join(folderWith(), "bin");
  cpSync(join(PROJECT, "dist/bin"), bin, { recursive: true, filter: (path) => !path.endsWith(".cache") });
  cpSync(join(FIXTURES, "library"), bin, { recursive: true });
  const { stdout } = run(process.execPath, ["xmlvet.js", "library.xml"], { cwd: bin });
  expect(stdout).toBe("Checked 1 document: 1 valid\n");
});
