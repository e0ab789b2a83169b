import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Diagnostic } from "xmlvet";
import { xmlvet } from "../../support/command";
import { FIXTURES, folderWith } from "../../support/places";

interface Row {
  folder: string;
  file?: string;
  args?: string[];
  count?: number;
  line?: number;
  says?: string[];
  never?: string[];
  fixed?: string;
  unfixed?: string;
}

const ADVICE = join(FIXTURES, "advice");
const rows: Row[] = JSON.parse(readFileSync(join(ADVICE, "advice.json"), "utf8"));

test.each(rows)("$folder: $about", (row) => {
  const { file = "doc.xml", args = [], count = 1, line, says = [], never = [], fixed, unfixed } = row;
  const folder = folderWith();
  cpSync(join(ADVICE, row.folder), folder, { recursive: true });

  const [{ diagnostics }] = JSON.parse(xmlvet(folder, [...args, "--format", "json", file]).stdout);
  const errors: Diagnostic[] = diagnostics.filter(({ severity }: Diagnostic) => severity !== "warning");
  expect(errors).toHaveLength(count);
  if (line !== undefined) expect(errors[0].location.line).toBe(line);
  for (const pattern of says) expect(errors[0].message).toMatch(new RegExp(pattern, "i"));
  for (const pattern of never) expect(errors[0].message).not.toMatch(new RegExp(pattern, "i"));

  const pattern = fixed ?? unfixed;
  if (pattern === undefined) return;
  expect(xmlvet(folder, [...args, "--fix", "--unsafe-fixes", file]).status).toBe(fixed === undefined ? 1 : 0);
  expect(readFileSync(join(folder, file), "utf8")).toMatch(new RegExp(pattern));
});
