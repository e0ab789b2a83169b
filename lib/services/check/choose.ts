import { type Finding, fixesOf } from "../../base/diagnostics/finding";
import type { JudgedFix } from "../../base/diagnostics/fix";
import type { Edit } from "../../base/text/edits";
import type { Source } from "../../base/text/source";
import { isFatal } from "./diagnose";

/** The fixes to apply in one round. */
export interface FixRound {
  readonly findings: readonly Finding[];
  /** In order. They do not overlap. */
  readonly edits: readonly Edit[];
}

/** An edit, and the offset of the fault that it mends. */
interface OwnedEdit extends Edit {
  readonly owner: number;
}

/**
 * Takes the first fix of each finding in `source`, if it `isWanted` and overlaps no other. While there are syntax
 * faults only those are fixed, as the other findings rest on a guess at what the syntax was meant to be.
 */
export function chooseFixes(
  findings: readonly Finding[],
  source: Source,
  isWanted: (fix: JudgedFix) => boolean,
): FixRound {
  const fixable = findings.filter((finding) => {
    const first = fixesOf(finding).at(0);
    return finding.span.source === source && first !== undefined && isWanted(first);
  });
  const candidates = fixable.some(isFatal) ? fixable.filter(isFatal) : fixable;
  const taken = new ClaimedText(candidates.length === 0 ? 0 : source.text.length);
  const chosen = candidates.filter((finding) => taken.claim(fixesOf(finding)[0].edits));
  const edits = chosen.flatMap((finding): OwnedEdit[] =>
    fixesOf(finding)[0].edits.map((edit): OwnedEdit => ({ ...edit, owner: finding.span.start })),
  );
  return { findings: chosen, edits: edits.sort(inOrder) };
}

/**
 * Orders edits. Among insertions at one place, end tags and text come first, innermost first, and then start tags,
 * outermost first.
 */
function inOrder(a: OwnedEdit, b: OwnedEdit): number {
  const [aStarts, bStarts] = [a, b].map(({ text }) => /^\s*<(?!\/)/.test(text));
  return (
    a.start - b.start ||
    a.end - b.end ||
    Number(aStarts) - Number(bStarts) ||
    (aStarts ? a.owner - b.owner : b.owner - a.owner)
  );
}

const enum ClaimKind {
  /** The character at this offset is replaced. */
  Character = 1,
  /** A replaced range goes on across this offset. */
  Inside = 2,
  Insertion = 4,
}

/** The parts of a text that edits have claimed. */
class ClaimedText {
  readonly #uses: Uint8Array;

  constructor(length: number) {
    this.#uses = new Uint8Array(length + 1);
  }

  /** Claims the ranges of all the edits, if they are all free. */
  claim(edits: readonly Edit[]): boolean {
    if (!edits.every((edit) => this.#isFree(edit))) return false;
    const uses = this.#uses;
    for (const { start, end } of edits) {
      uses[start] |= start === end ? ClaimKind.Insertion : ClaimKind.Character;
      uses.fill(ClaimKind.Character | ClaimKind.Inside, start + 1, end);
    }
    return true;
  }

  #isFree({ start, end }: Edit): boolean {
    const uses = this.#uses;
    if ((uses[start] & (start === end ? ClaimKind.Inside : ClaimKind.Character)) !== 0) return false;
    return uses.subarray(start + 1, Math.max(start + 1, end)).every((use) => use === 0);
  }
}
