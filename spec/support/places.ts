import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

export const PROJECT = resolve(__dirname, "../..");
export const FIXTURES = join(PROJECT, "fixtures");
export const XMLCONF = resolve(process.env.XMLCONF_DIR ?? join(PROJECT, "../shared/xmlconf"));
export const CORPUS = resolve(process.env.CORPUS_DIR ?? join(PROJECT, "../shared/corpus"));
export const XSDTESTS = resolve(process.env.XSDTESTS_DIR ?? join(PROJECT, "../shared/xsdtests"));
export const SCHEMAS = resolve(process.env.SCHEMAS_DIR ?? join(PROJECT, "../shared/schemas"));

/** Defines the tests, or one skipped test that says what is missing. */
export function describeIf(isThere: boolean, missing: string, title: string, define: () => void) {
  if (isThere) return describe(title, define);
  process.stderr.write(`SKIPPED: ${title}, because ${missing}\n`);
  test.skip(`${title} (${missing})`, define);
}

export function describeWithSuite(title: string, define: () => void) {
  describeIf(existsSync(XMLCONF), `there is no W3C suite at ${XMLCONF}; set XMLCONF_DIR`, title, define);
}

export function describeWithCorpus(title: string, define: () => void) {
  describeIf(existsSync(CORPUS), `there is no corpus at ${CORPUS}; set CORPUS_DIR`, title, define);
}

export function describeWithXsdSuite(title: string, define: () => void) {
  describeIf(existsSync(XSDTESTS), `there is no XML Schema suite at ${XSDTESTS}; set XSDTESTS_DIR`, title, define);
}

export function describeWithSchemas(title: string, define: () => void) {
  describeIf(existsSync(SCHEMAS), `there are no real schemas at ${SCHEMAS}; set SCHEMAS_DIR`, title, define);
}

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A temporary folder that holds `files`. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "xmlvet-")));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
