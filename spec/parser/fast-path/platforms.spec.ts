import { buildSync } from "esbuild";
import { describeWithBrowser, launchBrowser } from "../../support/browser";
import { run } from "../../support/command";
import { FAST_PATH_SPY, PLAIN_DOCUMENT } from "../../support/fast-path-spy";
import { PROJECT } from "../../support/places";

/** Sets `found` to the number of elements, the number of diagnostics, and whether the fast path did the work. */
const CHECK = `
  const doc = xmlvet.parse(new TextEncoder().encode(${JSON.stringify(PLAIN_DOCUMENT)}));
  globalThis.found = [doc.getElementsByTagName("e").length, xmlvet.validate(doc).length, rowsFromFastPath > 550];`;

test.each([
  ["as it is", "", true],
  ["without WebAssembly", "delete globalThis.WebAssembly", false],
  ["where it does not compile, as without SIMD", 'require("./spec/support/without-fast-path")', false],
  ["without its quick decoders, as before 20.16", "delete process.getBuiltinModule", true],
])("in Node %s", (_, change, usesFastPath) => {
  const program = `${FAST_PATH_SPY}; ${change}; const xmlvet = require("./dist"); ${CHECK}; JSON.stringify(found)`;
  const result = run(process.execPath, ["-p", program], { cwd: PROJECT });
  expect(result).toEqual({ status: 0, stdout: `[200,0,${usesFastPath}]\n`, stderr: "" });
});

describeWithBrowser("in a browser", () => {
  test.each([
    ["that allows WebAssembly", "'unsafe-inline' 'wasm-unsafe-eval'", true],
    ["whose content security policy forbids it", "'unsafe-inline'", false],
  ])("a bundle works on a page %s", async (_, sources, usesFastPath) => {
    const stdin = { contents: `import * as xmlvet from "xmlvet"; ${CHECK}`, resolveDir: PROJECT };
    const [bundle] = buildSync({ stdin, bundle: true, minify: true, platform: "browser", write: false }).outputFiles;
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage({ offline: true });
      const policy = `<meta http-equiv="Content-Security-Policy" content="script-src ${sources}">`;
      await page.setContent(`${policy}<script>${FAST_PATH_SPY}</script><script>${bundle.text}</script>`);
      expect(await page.evaluate("found")).toEqual([200, 0, usesFastPath]);
    } finally {
      await browser.close();
    }
  });
});
