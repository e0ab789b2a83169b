import { byPosition, type Edit } from "../text/edits";
import type { Source } from "../text/source";
import { detach } from "../text/strings";
import { printable } from "../text/wording";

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
  /** In order. They do not overlap, and all refer to the text before any of them is made. */
  readonly edits: readonly TextEdit[];
}

/** A diagnostic has a bounded size, so no fix has more edits. The next check finds what is left. */
export const MOST_EDITS = 200;

export type Safety = "safe" | "unsafe" | "lossy";

/** The fix of a finding. Its edits are in the file that has the fault. */
export interface DraftFix {
  readonly title: string;
  readonly safety: Safety;
  readonly edits: readonly Edit[];
}

export function fix(safety: Safety, title: string, ...edits: Edit[]): DraftFix {
  return { title, safety, edits: edits.sort(byPosition) };
}

export function safeIf(isCertain: boolean): Safety {
  return isCertain ? "safe" : "unsafe";
}

/** In a window, text in a gap is unknown. So no edit can take it in, and no fix that reaches across it is safe. */
export function toFix({ title, safety, edits }: DraftFix, source: Source): Fix | null {
  if (edits.some(({ start, end }: Edit): boolean => source.hasGap(start, end))) return null;
  return {
    title: detach(printable(title)),
    safe: safety === "safe" && !source.hasGap(edits[0].start, edits[edits.length - 1].end),
    ...(safety === "lossy" && { lossy: true }),
    edits: edits.map(({ start, end, text }: Edit): TextEdit => ({
      url: source.url,
      start: source.offsetOf(start),
      end: source.offsetOf(end),
      text: detach(text),
    })),
  };
}
