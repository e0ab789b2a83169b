import { fail } from "../base/diagnostics/finding";
import { Source } from "../base/text/source";
import { runSync } from "../resolver/drive";
import type { Tree, TreeOptions } from "../tree/tree";
import { openElements } from "./content";
import { document } from "./document";
import { beginDtd } from "./dtd/doctype";
import { EntityText, ReferenceContext } from "./input";
import { settingsOf } from "./options";
import { Parser } from "./parser";
import { readTree } from "./read";
import { sTag } from "./tags";

// Parses new text for a document that is parsed already, with that document's options and DTD. No file is read, so a
// reference to an external entity stays unexpanded.

const WRAPPER = new Source("<_></_>", null);
const SETTINGS = settingsOf({ limits: { maxDepth: Infinity } });

/**
 * Parses `source` as the content of a wrapper element. If there is no `target` document for it, any entity may be
 * referred to.
 */
export function readContent(source: Source, target: Tree | null): Tree {
  const p = parserFor(WRAPPER, { ...(target?.options ?? SETTINGS.options), strictNamespaces: false }, target);
  if (target === null) beginDtd(p).dtd.hasExternalMarkup = true;
  p.budget.read += source.text.length;
  sTag(p);
  p.enter(
    new EntityText(source.text, source, p.builder.externalEntity(source)),
    null,
    p.pos,
    ReferenceContext.InContent,
    1,
  );
  return runSync(readTree(p, openElements(p), fail), undefined);
}

/** Reads a changed document from `start` on, which is 0 or the end of its DOCTYPE. */
export function rereadDocument(source: Source, start: number, before: Tree): Tree {
  const p = parserFor(source, before.options, before);
  p.pos = start;
  return runSync(readTree(p, document(p), fail), undefined);
}

function parserFor(source: Source, options: TreeOptions, like: Tree | null): Parser {
  const p = new Parser(source, { ...SETTINGS, options }, "document");
  p.xmlDeclaration = like?.xmlDeclaration ?? null;
  if (like === null || like.dtd === null) return p;
  const { dtd } = beginDtd(p);
  const { doctype, skipped } = like;
  dtd.declarations = like.dtd;
  dtd.hasExternalMarkup =
    doctype?.systemId !== null || doctype.isOverridden || !like.dtd.isComplete || skipped.length > 0;
  p.builder.dtd(like.dtd, null);
  return p;
}
