import { type Finding, fixesOf } from "../../base/diagnostics/finding";
import type { JudgedFix } from "../../base/diagnostics/fix";
import type { Edit } from "../../base/text/edits";
import type { Source } from "../../base/text/source";
import { isFatal } from "./diagnose";

/** The fixes to apply in one round. */
export interface Round {
  readonly findings: readonly Finding[];
  /** In order. They do not overlap. */
  readonly edits: readonly Edit[];
}

/** An edit, and where the fault that it mends starts. */
interface Placed extends Edit {
  readonly owner: number;
}

/**
 * Takes the first fix of each finding in `source`, if `isWanted` and no other is in its way. Syntax comes first, as
 * the other findings rest on a guess at what it was meant to be.
 */
export function chooseFixes(
  findings: readonly Finding[],
  source: Source,
  isWanted: (fix: JudgedFix) => boolean,
): Round {
  const fixable = findings.filter((finding: Finding): boolean => {
    const first = fixesOf(finding).at(0);
    return finding.span.source === source && first !== undefined && isWanted(first);
  });
  const candidates = fixable.some(isFatal) ? fixable.filter(isFatal) : fixable;
  const taken = new Taken(candidates.length === 0 ? 0 : source.text.length);
  const chosen = candidates.filter((finding: Finding): boolean => taken.claim(fixesOf(finding)[0].edits));
  const edits = chosen.flatMap((finding: Finding): Placed[] =>
    fixesOf(finding)[0].edits.map((edit: Edit): Placed => ({ ...edit, owner: finding.span.start })),
  );
  return { findings: chosen, edits: edits.sort(inOrder) };
}

/** Of what is inserted at one place, start tags come last, the outermost first. The rest ends things, the innermost first. */
function inOrder(a: Placed, b: Placed): number {
  const [aStarts, bStarts] = [a, b].map(({ text }: Placed): boolean => /^\s*<(?!\/)/.test(text));
  return (
    a.start - b.start ||
    a.end - b.end ||
    Number(aStarts) - Number(bStarts) ||
    (aStarts ? a.owner - b.owner : b.owner - a.owner)
  );
}

const enum Use {
  /** The character at this offset is replaced. */
  Character = 1,
  /** A replaced range goes on across this offset. */
  Inside = 2,
  Insertion = 4,
}

/** The parts of a text that edits have claimed. */
class Taken {
  readonly #uses: Uint8Array;

  constructor(length: number) {
    this.#uses = new Uint8Array(length + 1);
  }

  /** Claims the ranges of all the edits, if they are all free. */
  claim(edits: readonly Edit[]): boolean {
    if (!edits.every((edit: Edit): boolean => this.#isFree(edit))) return false;
    const uses = this.#uses;
    for (const { start, end } of edits) {
      uses[start] |= start === end ? Use.Insertion : Use.Character;
      uses.fill(Use.Character | Use.Inside, start + 1, end);
    }
    return true;
  }

  #isFree({ start, end }: Edit): boolean {
    const uses = this.#uses;
    if ((uses[start] & (start === end ? Use.Inside : Use.Character)) !== 0) return false;
    return uses.subarray(start + 1, Math.max(start + 1, end)).every((use: number): boolean => use === 0);
  }
}
