import type { FileReference } from "../../parser/recovery";
import { fail, type Finding } from "../../base/diagnostics/finding";
import type { CompiledDtd } from "../../schema/dtd/compiled";
import type { Found } from "../../parser/entities";
import type { Parser } from "../../parser/parser";
import { readTree } from "../../parser/read";
import { decodeWithRecovery } from "../recovery/bytes";
import { Faults } from "../recovery/faults";
import { Recoverer } from "../recovery/recoverer";
import type { Reading } from "../../resolver/drive";
import type { Source } from "../../base/text/source";
import type { Tree } from "../../tree/tree";
import type { Recovery } from "../../parser/xinclude/resources";

/** Reads a document to its end, whatever its faults. `dtd` is the one to go by, if that is not its own. */
export function recoverTree(p: Parser, faults: Faults, dtd: CompiledDtd | null): Reading<Tree> {
  return readTree(p, Recoverer.attach(p, faults, dtd).document(), (finding: Finding): void => {
    faults.add(finding);
  });
}

/**
 * A chapter seldom has a DOCTYPE, and the `dtd` of its book tells what a broken tag was meant to be.
 * The tree of each chapter is added to `trees`.
 */
export function recoveryOfInclusions(book: Parser, faults: Faults, dtd: CompiledDtd | null, trees: Tree[]): Recovery {
  return {
    faults,
    *readIncluded({ content, url, encoding }: Found, reference: FileReference, parserFor: (source: Source) => Parser) {
      const own = new Faults(book.limits, fail, faults.work);
      try {
        const { source } = decodeWithRecovery(own, content, url, encoding, true);
        own.references.set(source, reference);
        const tree = yield* recoverTree(parserFor(source), own, dtd);
        trees.push(tree);
        return { tree, faults: own };
      } finally {
        faults.addAll(own);
      }
    },
  };
}
