import type { Source } from "../../base/text/source";

/**
 * The files whose text went into a declaration. Null stands for the document, whatever its URL. A request carries the
 * authors of its entity, so that a resolver can decide whom to trust; the parser does not.
 */
export type Authors = readonly (Source | null)[];

/** Once the document is among the authors, the others do not matter, as the document is trusted least. */
export const THE_DOCUMENT: Authors = [null];

/** Text that is pieced together from more files than this counts as the document's, so that joining stays cheap. */
const MAX_AUTHORS = 8;

export function jointAuthors(first: Authors, second: Authors): Authors {
  if (first === THE_DOCUMENT || first === second) return first;
  if (second === THE_DOCUMENT) return second;
  let joint = first;
  for (let i = 0; i < second.length; i++)
    if (!first.includes(second[i])) joint = joint.toSpliced(joint.length, 0, second[i]);
  return joint.length > MAX_AUTHORS ? THE_DOCUMENT : joint;
}
