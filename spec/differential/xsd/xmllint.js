const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

/** In milliseconds. A file takes xmllint about one, but it backtracks for seconds on some invalid Word documents. */
const PATIENCE = 150;
/** Its verdict shows that the schema is compiled. */
const FIRST = "first.xml";

/** What xmllint prints for the files, until it ends or stalls. */
async function outputOf(schema, catalog, folder, names) {
  const child = spawn("xmllint", ["--nonet", "--noout", "--schema", schema, FIRST, ...names], {
    cwd: folder,
    env: { PATH: process.env.PATH, XML_CATALOG_FILES: catalog },
    stdio: ["ignore", "ignore", "pipe"],
  });
  let output = "";
  let timer;
  child.stderr.setEncoding("utf8").on("data", (text) => {
    output += text;
    clearTimeout(timer);
    if (output.includes(`${FIRST} fails`)) timer = setTimeout(() => child.kill(), PATIENCE);
  });
  await once(child, "close");
  clearTimeout(timer);
  if (!output.includes(`${FIRST} fails`)) throw new Error(`xmllint did not compile the schema:\n${output}`);
  return output;
}

/** Returns xmllint's verdict and messages for each text. `isValid` is null where it gave no verdict. */
async function askXmllint(schema, catalog, texts) {
  const folder = mkdtempSync(join(tmpdir(), "xmlvet-batch-"));
  const names = texts.map((_, i) => `${i}.xml`);
  const answers = texts.map(() => ({ isValid: null, messages: [] }));
  try {
    writeFileSync(join(folder, FIRST), "<first/>");
    names.forEach((name, i) => writeFileSync(join(folder, name), texts[i]));
    for (let from = 0; from < names.length;) {
      const output = await outputOf(schema, catalog, folder, names.slice(from));
      for (const entry of output.split(/^(?=\d+\.xml[: ])/m).slice(1)) {
        const [, i, rest] = /^(\d+)\.xml([^]*)/.exec(entry);
        if (/^ (validates|fails)/.test(rest)) answers[i].isValid = rest.startsWith(" validates");
        else if (rest.includes("Schemas validity error"))
          answers[i].messages.push(rest.replace(/^.*? error : /, "").trim());
      }
      // The next run starts after the file on which this one stalled.
      from = Math.max(from, answers.findLastIndex(({ isValid }) => isValid !== null) + 1) + 1;
    }
    return answers;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

module.exports = { askXmllint };
