import { type Diagnostic, type Element, parseStream, type ParseStreamOptions, serialize, XmlError } from "xmlvet";
import { WINDOW_SIZES } from "../../lib/services/stream/sizes";

type Input = string | Uint8Array;

/** Yields the input in chunks, cycling through `lengths`. Byte chunks share one buffer, to catch code that keeps it. */
export async function* chunked(input: Input, lengths: readonly number[]) {
  const buffer = new Uint8Array(Math.min(input.length, Math.max(...lengths)));
  for (let at = 0, turn = 0; at < input.length; turn++) {
    const end = Math.min(input.length, at + lengths[turn % lengths.length]);
    if (typeof input !== "string") buffer.fill(0).set(input.subarray(at, end));
    yield typeof input === "string" ? input.slice(at, end) : buffer.subarray(0, end - at);
    at = end;
  }
}

/** Windows so small that a short document has many. */
export const TINY = {
  whole: 40,
  step: 30,
  lookBehind: 200,
  lookAhead: 200,
  longElement: 30,
  head: 24,
  longText: 120,
  shortStep: 16,
  view: 11,
};
/** Sizes at which a few hundred records behave as a large document does at the real sizes. */
export const SMALL = {
  whole: 4000,
  step: 3000,
  lookBehind: 2500,
  lookAhead: 2500,
  longElement: 3000,
  head: 1200,
  longText: 5000,
  shortStep: 500,
  view: 1100,
};

export async function withWindows<T>(sizes: Partial<typeof WINDOW_SIZES>, work: () => T | Promise<T>) {
  const real = { ...WINDOW_SIZES };
  Object.assign(WINDOW_SIZES, sizes);
  try {
    return await work();
  } finally {
    Object.assign(WINDOW_SIZES, real);
  }
}

/** An element's markup, base URI and nodes, as plain data. */
export function described(element: Element) {
  const nodes = [element, ...element.getElementsByTagName("*")].flatMap((each) => [
    each,
    ...each.attributes,
    ...each.childNodes,
  ]);
  return {
    markup: serialize(element),
    base: element.baseURI,
    nodes: nodes.map((node) => [node.nodeName, node.nodeValue, node.namespaceURI, node.location, node.endLocation]),
  };
}

/** Collects the records, diagnostics and error of `parseStream`. `validates` turns validation on. */
export async function streamed(
  source: Parameters<typeof parseStream>[0],
  options: ParseStreamOptions = {},
  validates = false,
) {
  const records: Element[] = [];
  const diagnostics: Diagnostic[] = [];
  let error: Diagnostic | null = null;
  const onDiagnostic = validates ? (diagnostic: Diagnostic) => void diagnostics.push(diagnostic) : undefined;
  try {
    for await (const record of parseStream(source, { onDiagnostic, ...options })) records.push(record);
  } catch (thrown) {
    if (!(thrown instanceof XmlError)) throw thrown;
    error = thrown.diagnostic;
  }
  // Records are read after the stream has ended, to expose any that still refer to a discarded window.
  return { records: records.map(described), diagnostics, error };
}
