import { dirname, resolve } from "node:path";
import { checkAs, isInside, readDocumentFile, urlOf } from "../../internal";
import { isHomeOrRoot } from "./bounds";
import { getOrCreate } from "./collections";
import { ancestorsOf, displayPath, followLinks, identityOf, readHead } from "./files";
import type { Input } from "./inputs";
import { RunCache } from "./run-cache";
import type { RunOptions } from "./run-options";
import { isSearchable, type PathTest, search, skipAllLinks } from "./search";
import { extensionOf } from "./xml-files";

const BOOK_EXTENSIONS = ["xml", "nxml", "dbk", "docbook", "xhtml", "tei", "odd", "xsl", "xslt"];
/** Leaves room for a licence before the DOCTYPE. */
const PROLOG_SIZE = 8192;
/** A book declares its chapters in its internal subset, or in a DTD of its own. */
const BOOK_DOCTYPE = /<!DOCTYPE\s+[^\s[>]+\s*(?:SYSTEM|[^[>]*\[)/;
/** How many names a run looks at in search of books. */
const MAX_SEARCHED = 200_000;

/** Finds the document that has a file as an external entity. It looks in the file's project, near the file first. */
export class BookFinder {
  /** By the identity of a part: the path of the first book that was seen to load it. */
  readonly #books = new Map<string, string>();
  readonly #visitedFolders = new Set<string>();
  readonly #partOptions = new Map<RunOptions, Map<string, RunOptions>>();
  #searched: number = 0;
  #currentBook: string = "";
  readonly #cache = new RunCache({
    warn: () => undefined,
    onPart: (url) => getOrCreate(this.#books, identityOf(url), () => this.#currentBook),
  });

  /** The options that check the input as a part of its book. Null if it has none. */
  optionsInBook({ file, options }: Input): RunOptions | null {
    const { bounds } = options;
    // An entity cannot have a DOCTYPE.
    if (bounds === undefined || readHead(file, PROLOG_SIZE)?.includes("<!DOCTYPE") !== false) return null;
    const identity = identityOf(urlOf(file));
    for (const folder of ancestorsOf(followLinks(resolve(dirname(file))))) {
      if (this.#books.has(identity) || !isInside(folder, bounds.project)) break;
      this.#readBooksIn(folder, options);
    }
    const main = this.#books.get(identity);
    if (main === undefined) return null;
    const byBook = getOrCreate(this.#partOptions, options, () => new Map<string, RunOptions>());
    return getOrCreate(byBook, main, () => ({ ...options, main }));
  }

  #readBooksIn(folder: string, options: RunOptions): void {
    const accepts: PathTest = (path, isFolder) =>
      this.#searched++ < MAX_SEARCHED &&
      isSearchable(path) &&
      (isFolder ? !isHomeOrRoot(folder) : BOOK_EXTENSIONS.includes(extensionOf(path)));
    for (const { file, problem } of search(folder, accepts, skipAllLinks, this.#visitedFolders)) {
      if (problem !== undefined || !BOOK_DOCTYPE.test(readHead(file, PROLOG_SIZE) ?? "")) continue;
      this.#currentBook = displayPath(file);
      const all = this.#cache.libraryOptions(urlOf(file), options);
      const checks = { ...all, wellFormed: true, followHints: undefined, maxDiagnostics: 1 };
      try {
        checkAs("document", readDocumentFile(file), checks);
      } catch {
        // The file is too large to be held, and so to be the book of `--main`.
      }
    }
  }
}
