const { spawnSync } = require("node:child_process");
const { mkdirSync, mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { dirname, join } = require("node:path");

const BIN = join(__dirname, "../../dist/bin/xmlvet.js");

const OWN_FILES = {
  "dtd/app.dtd": "<!ELEMENT app EMPTY>",
  "dtd/empty.ent": "",
  "catalog.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
    <rewriteSystem systemIdStartString="http://example.org/" rewritePrefix="dtd/"/>
    <rewriteURI uriStartString="http://example.net/" rewritePrefix="dtd/"/>
  </catalog>`,
};

/** Each option of the command that adds a check. */
const OPTIONS = {
  namespaces: ["--strict-namespaces"],
  warnings: ["--warnings"],
  edition: ["--edition", "2"],
  root: ["--root", "up"],
  catalog: ["--catalog", "catalog.xml"],
  dtd: ["--dtd", "dtd/app.dtd"],
};

/**
 * Runs the command on an upload, which is the content of `doc.xml` or an object of files, and returns the time,
 * memory and output that it took. Memory grows with the number of diagnostics, so these are capped at 2,000.
 */
function costOf(upload, args = []) {
  const folder = mkdtempSync(join(tmpdir(), "xmlvet-"));
  const uploaded = Object.entries(upload.constructor === Object ? upload : { "doc.xml": upload });
  for (const [name, text] of [...Object.entries(OWN_FILES), ...uploaded.map(([name, text]) => [`up/${name}`, text])]) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const start = performance.now();
  const { status, output, error } = spawnSync(
    process.execPath,
    [
      "-r",
      join(__dirname, "peak.js"),
      BIN,
      "--quiet",
      "--format",
      "json",
      "--max-errors",
      "2000",
      ...args,
      "up/doc.xml",
    ],
    {
      cwd: folder,
      env: { XML_CATALOG_FILES: "", PEAK_FD: "3" },
      stdio: Array(4).fill("pipe"),
      maxBuffer: 2 ** 29,
      timeout: 100_000,
    },
  );
  const time = performance.now() - start;
  rmSync(folder, { recursive: true });
  if (error || ![0, 1].includes(status)) throw error ?? new Error(`exit code ${status}: ${output[2]}`);
  const [{ diagnostics }] = JSON.parse(output[args.includes("--diff") ? 2 : 1]);
  const bytes = uploaded.reduce((sum, [, text]) => sum + Buffer.byteLength(text), 0);
  return { bytes, diagnostics, time, megabytes: Number(output[3]), printed: output[1].length };
}

/** The limit that refused the input, else the code of its last diagnostic, else "valid". */
function verdictOf(diagnostics) {
  const refusal = diagnostics.find(({ code }) => code.endsWith("limit-exceeded"));
  return refusal ? /limits\.(\w+)/.exec(refusal.message)[1] : (diagnostics.at(-1)?.code ?? "valid");
}

module.exports = { costOf, OPTIONS, verdictOf };
