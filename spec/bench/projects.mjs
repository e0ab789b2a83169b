import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { printTable, race, ratio, sampler, times, withSpread } from "./measure.mjs";

const BIN = fileURLToPath(new URL("../../dist/bin/xmlvet.js", import.meta.url));
const strings = Array.from({ length: 10 }, (_, index) => `  <string name="s${index}">Text ${index}</string>\n`);
const DOCUMENT = `<?xml version="1.0" encoding="utf-8"?>\n<resources>\n${strings.join("")}</resources>\n`;

const REPOSITORIES = [
  ["10,000 small XML files", 10_000, []],
  ["20 XML files among 100,000 others", 20, ["js", "c", "png", "md", "java"]],
  ["20 XML files among 100,000 of TypeScript", 20, ["ts"]],
];

/** A run without arguments, against `find` and xmllint, which neither read .gitignore nor look into a .ts file. */
export async function projects() {
  const rows = [];
  for (const [name, documents, others] of REPOSITORIES) {
    const cwd = mkdtempSync(join(tmpdir(), "xmlvet-bench-"));
    const write = (index, extension, text) => {
      const path = join(cwd, `m${index % 200}`, `d${index % 7}`, `f${index}.${extension}`);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    };
    const run = (program, ...args) =>
      sampler(() => execFileSync(program, args, { cwd, env: { PATH: process.env.PATH }, stdio: "ignore" }));
    try {
      writeFileSync(join(cwd, ".gitignore"), "build/\n*.log\n");
      for (let index = 0; index < documents; index++) write(index, "xml", DOCUMENT);
      for (let index = 0; others.length > 0 && index < 100_000; index++)
        write(index, others[index % others.length], "a = 1;\n");
      const contenders = {
        xmlvet: run(process.execPath, BIN),
        peer: run("find", ".", "-name", "*.xml", "-exec", "xmllint", "--noout", "--nonet", "{}", "+"),
      };
      const { xmlvet, peer } = await race(contenders, { warmUp: 0, least: 0, rounds: 9 });
      rows.push([
        name,
        withSpread(xmlvet.time, xmlvet),
        withSpread(peer.time, peer),
        `**${times(ratio(peer, xmlvet))}**`,
      ]);
    } finally {
      rmSync(cwd, { recursive: true });
    }
  }
  printTable("A whole repository, in ms", ["", "xmlvet", "find and xmllint", "peer ÷ xmlvet"], rows);
}
