/** The URLs of the files whose text went into something. Null stands for the document, whatever its URL. */
export type Authors = readonly (string | null)[];

/** Once the document had a hand in something, it no longer matters who else did. */
export const THE_DOCUMENT: Authors = Object.freeze([null]);

/** What is pieced together from more files than this counts as the document's, so that no list grows long. */
const MOST_AUTHORS = 16;

export function jointAuthors(first: Authors, second: Authors): Authors {
  if (first === THE_DOCUMENT || first === second) return first;
  if (second === THE_DOCUMENT || first.length === 0) return second;
  const added = second.filter((author: string | null): boolean => !first.includes(author));
  if (added.length === 0) return first;
  return first.length + added.length > MOST_AUTHORS ? THE_DOCUMENT : first.concat(added);
}
