// Reads a list of W3C cases from standard input, checks each as a stream, and prints its failure or null.
// This is a separate program because promises are slow under Jest, and there are millions of chunks.
import { deepStrictEqual as same, ok } from "node:assert";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { check, checkAsync, type Diagnostic, parse, type ParseOptions, validate } from "xmlvet";
import { fileResolver } from "xmlvet/node";
import { Random } from "../../planting/random";
import { asyncOutcome, codes, fatal, outcome } from "../../support/outcome";
import { chunked, described, streamed, TINY, withWindows } from "../../support/streams";

const [suite] = process.argv.slice(2);
const resolver = fileResolver({ roots: [suite] });
const random = new Random(1998);

function verdictOf(diagnostics: Diagnostic[]) {
  if (diagnostics.length === 0) return "valid";
  return diagnostics.some(({ severity }) => severity === "fatal") ? "not-wf" : "invalid";
}

async function checkWellFormed(bytes: Buffer, options: ParseOptions, lengths: number[]) {
  const document = parse(bytes, options);
  const records = document.documentElement.children.map(described);
  same(await streamed(chunked(bytes, lengths), options), { records, diagnostics: [], error: null });
  same(await streamed(chunked(bytes, lengths), options, true), {
    records,
    diagnostics: validate(document),
    error: null,
  });
}

async function checkNotWellFormed(bytes: Buffer, options: ParseOptions, lengths: number[]) {
  const { error } = await streamed(chunked(bytes, lengths), options);
  const expected = fatal(bytes, options);
  // `parse` reports bad bytes first and namespace faults last, while a stream reports faults in document order.
  if (error !== null && error.location.offset < expected.location.offset)
    ok(codes(check(bytes, options)).includes(error.code));
  else same(error, expected);
}

async function checkRun({
  type,
  path,
  edition,
  namespaces,
}: {
  type: string;
  path: string;
  edition: 2 | 5;
  namespaces: boolean;
}) {
  const bytes = readFileSync(join(suite, path));
  const options = { url: pathToFileURL(join(suite, path)), resolver, edition, strictNamespaces: namespaces };
  for (const lengths of [[1], Array.from({ length: 12 }, () => 1 + random.below(1 + random.below(200)))]) {
    const diagnostics = await checkAsync(chunked(bytes, lengths), options);
    same([verdictOf(diagnostics), diagnostics], [type, check(bytes, options)]);
    same(await asyncOutcome(chunked(bytes, lengths), options), outcome(bytes, options));
    await (type === "not-wf" ? checkNotWellFormed : checkWellFormed)(bytes, options, lengths);

    await withWindows(TINY, async () => {
      same(verdictOf(await checkAsync(chunked(bytes, lengths), options)), type);
      const { diagnostics: found, error } = await streamed(chunked(bytes, lengths), options, true);
      same(verdictOf(error === null ? found : [error]), type);
    });
  }
}

async function main() {
  const problems = [];
  for (const run of JSON.parse(readFileSync(0, "utf8"))) problems.push(await checkRun(run).then(() => null, String));
  console.log(JSON.stringify(problems));
}

void main();
