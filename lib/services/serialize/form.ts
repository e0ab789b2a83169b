import type { ExternalId } from "../../schema/dtd/declarations";
import { type Quote, quoteLiteral } from "../../base/characters/escape";
import type { Tree } from "../../tree/tree";

export type Pair = readonly [name: string, markedValue: string];

/** What differs between two ways to write a tree. */
export interface Form {
  /** What stands before the first node of a document. */
  head(tree: Tree): string;
  /** What stands between two children of the document. */
  readonly separator: string;
  readonly hasEmptyTags: boolean;
  /** Whether a document is written with the DTD that supplies its defaults. */
  readonly keepsDtd: boolean;
  arrange(attributes: Pair[]): Pair[];
  /** Any node but an element. */
  leaf(tree: Tree, row: number): string;
}

export function externalId({ publicId, systemId }: ExternalId, quote: Quote): string {
  const literals = [publicId, systemId]
    .map((id: string | null): string => (id === null ? "" : ` ${quoteLiteral(id, quote)}`))
    .join("");
  return literals === "" ? "" : ` ${publicId === null ? "SYSTEM" : "PUBLIC"}${literals}`;
}
