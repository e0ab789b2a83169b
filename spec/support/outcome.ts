import {
  type AsyncParseOptions,
  type Diagnostic,
  type Document,
  type DocumentSource,
  type Node,
  parse,
  parseAsync,
  type ParseOptions,
  serialize,
  validate,
  XmlError,
} from "xmlvet";

type Input = string | Uint8Array;

export function canonical(node: Node) {
  return serialize(node, { form: "canonical" });
}

function diagnosticOf(error: unknown) {
  if (error instanceof XmlError) return error.diagnostic;
  throw error;
}

/** Returns the diagnostic of the XmlError that `work` must throw. */
export function thrown(work: () => unknown): Diagnostic {
  try {
    work();
  } catch (error) {
    return diagnosticOf(error);
  }
  throw new Error("expected an XmlError, but nothing was thrown");
}

export function fatal(input: Input, options?: ParseOptions) {
  return thrown(() => parse(input, options));
}

export function problems(input: Input, options?: ParseOptions) {
  return validate(parse(input, options));
}

export function codes(diagnostics: readonly Diagnostic[]) {
  return diagnostics.map(({ code }) => code);
}

/** The text of `source` that a diagnostic or a node covers. */
export function covered(source: string, { location, endLocation }: Diagnostic | Node) {
  return source.slice(location.offset, endLocation.offset);
}

function outcomeOfDocument(document: Document) {
  return { tree: canonical(document), diagnostics: validate(document, { warnings: true }), unread: document.unread };
}

function outcomeOfError(error: unknown) {
  return { tree: null, diagnostics: [diagnosticOf(error)], unread: [] };
}

/** The tree, diagnostics and unread entities of an input, for comparing two ways of parsing it. */
export function outcome(input: Input, options?: ParseOptions) {
  try {
    return outcomeOfDocument(parse(input, options));
  } catch (error) {
    return outcomeOfError(error);
  }
}

export function asyncOutcome(input: DocumentSource, options?: AsyncParseOptions) {
  return parseAsync(input, options).then(outcomeOfDocument, outcomeOfError);
}
