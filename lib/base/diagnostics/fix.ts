import { printable } from "../messages/wording";
import { byPosition, type Edit } from "../text/edits";
import type { Source } from "../text/source";
import { detach } from "../text/strings";

/** A change to one range of a file. Offsets count as in a {@link Location}. */
export interface TextEdit {
  readonly url: string | null;
  readonly start: number;
  readonly end: number;
  /** What takes the place of the range. */
  readonly text: string;
}

/** A way to mend a fault. */
export interface Fix {
  /** What it does, as an order: "wrap it in <p>". */
  readonly title: string;
  /** Whether this is the one reading of what the writer meant, and loses, invents and reorders no content. */
  readonly safe: boolean;
  /** Set if it would lose text, an attribute's value, a comment or an empty element. `repair` never applies it. */
  readonly lossy?: true;
  /** Set if another reading is about as likely, or only the writer can complete this one. `repair` never applies it. */
  readonly ambiguous?: true;
  /** In order. They do not overlap, and all refer to the text before any of them is made. */
  readonly edits: readonly TextEdit[];
}

/** A diagnostic has a bounded size, so no fix has more edits. The next check finds what is left. */
export const MAX_EDITS = 200;

/** What the code that proposes a fix knows about it. Only `safetyOf` can make a fix safe. */
export type Confidence =
  /** The grammar, the DTD or the rest of the document shows that this was meant. */
  "evident" | "likely" | "ambiguous" | "lossy";

/** The outcome of applying a fix to an excerpt, and reading that again. */
export interface Trial {
  /** Whether the fault is gone, and neither another fault nor a scrap of markup stands beside it. */
  readonly isClean: boolean;
  /** Whether the fix itself turns what looks like markup into data. */
  readonly hidesMarkup: boolean;
  /** How much likelier the fix is than the best other reading of the text, in bits. */
  readonly lead: number;
}

/** A fix as it is proposed, before `safetyOf` has judged it. Its edits are in the file that has the fault. */
export interface DraftFix {
  readonly title: string;
  readonly confidence: Confidence;
  readonly edits: readonly Edit[];
  /**
   * Set for a fix of text or of a tag. Other fixes need no trial: they write a declared name or value, or a declaration
   * that its production has accepted.
   */
  readonly trial?: Trial;
}

export type Safety = "safe" | "unsafe" | "ambiguous" | "lossy";

export interface JudgedFix extends Pick<DraftFix, "title" | "edits"> {
  readonly safety: Safety;
}

export function fix(confidence: Confidence, title: string, ...edits: Edit[]): DraftFix {
  return { title, confidence, edits: edits.sort(byPosition) };
}

export function evidentIf(hasEvidence: boolean): Confidence {
  return hasEvidence ? "evident" : "likely";
}

/** Returns null if an edit covers text that has left the window, as that text is unknown. */
export function toFix({ title, safety, edits }: JudgedFix, source: Source): Fix | null {
  if (edits.some(({ start, end }) => source.hasGap(start, end))) return null;
  return {
    title: detach(printable(title)),
    safe: safety === "safe",
    ...(safety === "lossy" && { lossy: true }),
    ...(safety === "ambiguous" && { ambiguous: true }),
    edits: edits.map(({ start, end, text }) => ({
      url: source.url,
      start: source.offsetOf(start),
      end: source.offsetOf(end),
      text: detach(text),
    })),
  };
}
