import { pathOf, printable, urlOf } from "../../internal";
import { CONFIG_NAME } from "../project/bounds";
import { getOrCreate } from "../project/collections";
import { displayPath } from "../project/files";
import type { Input } from "../project/inputs";
import { shellQuote } from "../project/usage";
import { type FileResult, isFaulty } from "./result";

/** How many books get a hint of each kind. */
const MAX_BOOKS = 3;

/** Notices where `--main` would have helped a run. */
export class BookHints {
  /** For the URL of each part: the document with the most parts among those that read it, which is the outermost. */
  readonly #books = new Map<string, { file: string; partCount: number }>();
  readonly #failedWithoutBook: string[] = [];
  /** The URLs of the parts in which a book has fixable faults. */
  readonly #fixableParts = new Set<string>();

  add({ file, verdict, diagnostics, parts = [], hasMain }: FileResult): void {
    if (!hasMain && isFaulty(verdict)) this.#failedWithoutBook.push(file);
    if (parts.length === 0) return;
    const urls = new Set(parts);
    urls.delete(urlOf(file));
    for (const url of urls)
      if ((this.#books.get(url)?.partCount ?? 0) < urls.size) this.#books.set(url, { file, partCount: urls.size });
    for (const { location, fixes } of diagnostics)
      if (fixes !== undefined && location.url !== null && urls.has(location.url)) this.#fixableParts.add(location.url);
  }

  /** `fixedInputs` are the inputs of a run with `--fix`, and null without that flag. */
  lines(fixedInputs: readonly Input[] | null): string[] {
    if (this.#books.size === 0) return [];
    const named = new Set(fixedInputs?.map(({ file }) => urlOf(file)));
    const unnamed = fixedInputs === null ? [] : [...this.#fixableParts].filter((url) => !named.has(url));
    return [
      ...this.#forEachBook(
        this.#failedWithoutBook.map(urlOf),
        (parts, flag) =>
          `Checked without the book's DTD, entities and IDs: ${parts}. Check parts with ${flag}, or give them "main" in an override of ${CONFIG_NAME}.`,
      ),
      ...this.#forEachBook(
        unnamed,
        (parts, flag) => `--fix changes only the files that you name. Name ${parts}, with ${flag}.`,
      ),
    ];
  }

  /**
   * Words a hint for each book that has some of `urls` as parts, from a short list of those and the flag for the book.
   */
  #forEachBook(urls: readonly string[], word: (parts: string, flag: string) => string): string[] {
    const partsByBook = new Map<string, string[]>();
    for (const url of urls) {
      const [book, path] = [this.#books.get(url)?.file, pathOf(url)];
      if (book !== undefined && path !== null) getOrCreate(partsByBook, book, () => []).push(path);
    }
    return [...partsByBook].slice(0, MAX_BOOKS).map(([book, [first, ...others]]) => {
      const parts = displayPath(first) + (others.length === 0 ? "" : ` and ${others.length} more`);
      return printable(word(parts, shellQuote("--main", book)));
    });
  }
}
