import { readdirSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { rowsOf } from "../../conformance/manifest";
import { run } from "../../support/command";
import { IS_EXHAUSTIVE, sample } from "../../support/exhaustive";
import { describeWithSuite, folderWith, PROJECT, XMLCONF } from "../../support/places";

describeWithSuite("the W3C conformance suite as streams, in chunks of 1 byte and of random sizes", () => {
  const inOtherEncodings = readdirSync(join(XMLCONF, "japanese"))
    .filter((name) => /^weekly.*\.xml$/.test(name))
    .map((name) => ({ id: name, type: "valid", path: `japanese/${name}`, editions: [5] }));
  const allRuns = [...rowsOf(XMLCONF), ...inOtherEncodings].flatMap((row) =>
    row.editions.map((edition) => ({ ...row, edition })),
  );
  // The pr-xml documents take a second each in chunks of one byte. The step is odd because the editions alternate.
  const runs = sample(allRuns, 11).filter(({ id }) => IS_EXHAUSTIVE || !id.startsWith("pr-xml"));
  let problems: (string | null)[];

  beforeAll(() => {
    const outfile = join(folderWith(), "run-suite.js");
    const alias = { xmlvet: join(PROJECT, "lib/index.ts"), "xmlvet/node": join(PROJECT, "lib/node.ts") };
    buildSync({ entryPoints: [join(__dirname, "run-suite.ts")], outfile, alias, bundle: true, platform: "node" });
    const { stdout, stderr } = run(process.execPath, [outfile, XMLCONF], {
      input: JSON.stringify(runs),
      timeout: 600_000,
    });
    expect(stderr).toBe("");
    problems = JSON.parse(stdout);
  }, 600_000);

  test.each(runs.map((each, index) => ({ ...each, index })))("$id is $type in edition $edition", ({ index }) => {
    expect(problems[index]).toBeNull();
  });
});
