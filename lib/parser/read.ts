import { explainOverflow, type Finding } from "../base/diagnostics/finding";
import { inMemoryInputOf } from "../base/input/chunk-reader";
import { Source } from "../base/text/source";
import type { ParseTask } from "../resolver/drive";
import type { Declarations } from "../schema/dtd/declarations";
import type { Tree } from "../tree/tree";
import { releaseText } from "./cursor";
import { beginDtd } from "./dtd/doctype";
import { extSubset } from "./dtd/subset";
import { NamespaceChecker } from "./namespaces";
import { settingsOf } from "./options";
import { Parser } from "./parser";

/**
 * An empty parser that stays alive. When a full collection finds no instance of a class, V8 throws away the code that
 * it compiled for it, and the next large document takes three times as long.
 */
const keptAlive: Parser[] = [];
const LARGE_DOCUMENT = 10_000;

/** Returns the tree that `reading` builds. With `strictNamespaces`, faults of namespaces go to `report`. */
export function* readTree(p: Parser, reading: ParseTask<void>, report: (finding: Finding) => void): ParseTask<Tree> {
  const { options } = p.settings;
  try {
    yield* reading;
    const tree = p.builder.endDocument(p.xmlDeclaration, options);
    if (options.strictNamespaces) new NamespaceChecker(tree, report).advance(tree.table.count);
    if (p.text.length > LARGE_DOCUMENT)
      keptAlive[0] = beginDtd(new Parser(new Source("", null), settingsOf(null), "document"));
    return tree;
  } catch (error) {
    return explainOverflow(error, "the document", p.span(p.pos));
  } finally {
    releaseText();
  }
}

/** Reads the input as an external subset. */
export function* readSubset(parser: Parser): ParseTask<Declarations> {
  const p = beginDtd(parser);
  p.dtd.hasExternalMarkup = true;
  try {
    yield* extSubset(p, null);
    return p.dtd.declarations;
  } catch (error) {
    return explainOverflow(error, "the document", p.span(p.pos));
  } finally {
    releaseText();
  }
}

export function checkInput(input: unknown): string | Uint8Array {
  const whole = inMemoryInputOf(input);
  if (whole !== null) return whole;
  throw new TypeError(`the input must be a string or a Uint8Array, but it is ${Object.prototype.toString.call(input)}`);
}
