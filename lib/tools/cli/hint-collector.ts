import { type Checks, escapeValue, HintedSchema, type SchemaHint, WEB_URL } from "../../internal";

/** Learns which hints a check of a document would follow, without following them. */
export class HintCollector {
  hints: readonly SchemaHint[] = [];
  /** The hints that a remote DTD may have built, perhaps from the text of the document's own entities. */
  withheld: readonly SchemaHint[] = [];
  hasDtd: boolean = false;

  /** `acceptsDtd` tells a DTD that comes before the hints from one that only supplies entities. */
  constructor(private readonly acceptsDtd: Checks["acceptsDtd"]) {}

  readonly followHints: Checks["followHints"] = (tree, checks, damage) => {
    const { dtd, table } = tree;
    const hasRemotePart = dtd?.entries.some((each) => "span" in each && WEB_URL.test(each.span.source.url ?? ""));
    const isSafe = ({ location }: SchemaHint): boolean =>
      hasRemotePart !== true || table.sources.document.text.includes(escapeValue(location, '"'));
    this.hasDtd = dtd !== null;
    new HintedSchema(tree, { acceptsDtd: this.acceptsDtd }, damage, (hints) => {
      this.hints = hints.filter(isSafe);
      this.withheld = hints.filter((hint) => !isSafe(hint));
      return { schema: null, gaps: [] };
    });
    return { checks, damage, find: () => [] };
  };
}
