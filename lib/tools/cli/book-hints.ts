import { pathFromHere, pathOf, printable, urlOf } from "../../internal";
import { CONFIG_NAME } from "../project/bounds";
import { quoted } from "../project/shell";
import { passes, type Result } from "./result";

/** So many books get a hint of each kind. */
const MAX_BOOKS = 3;

/** Notices where `--main` would have helped a run. */
export class BookHints {
  /** By the URL of a part: the document with the most parts that has read it, and so the outermost. */
  readonly #books = new Map<string, { readonly file: string; readonly count: number }>();
  readonly #failedAlone: string[] = [];
  /** The URLs of the parts for which a book has got fixes. */
  readonly #fixable = new Set<string>();

  add({ file, verdict, diagnostics, parts = [], hasMain }: Result): void {
    if (hasMain !== true && !passes(verdict) && verdict !== "unreadable") this.#failedAlone.push(file);
    if (parts.length === 0) return;
    const urls = new Set(parts);
    urls.delete(urlOf(file));
    for (const url of urls)
      if ((this.#books.get(url)?.count ?? 0) < urls.size) this.#books.set(url, { file, count: urls.size });
    for (const { location, fixes } of diagnostics)
      if (fixes !== undefined && location.url !== null && urls.has(location.url)) this.#fixable.add(location.url);
  }

  /** `fixed` are the files that `--fix` was run on. Null without that flag. */
  lines(fixed: readonly string[] | null): string[] {
    if (this.#books.size === 0) return [];
    const named = new Set(fixed?.map(urlOf));
    const unnamed = fixed === null ? [] : [...this.#fixable].filter((url: string): boolean => !named.has(url));
    return [
      ...this.#byBook(this.#failedAlone.map(urlOf)).map(
        ([main, parts]): string =>
          `Checked without the book's DTD, entities and IDs: ${parts}. Check parts with ${main}, or give them "main" in an override of ${CONFIG_NAME}.`,
      ),
      ...this.#byBook(unnamed).map(
        ([main, parts]): string => `--fix changes only the files that you name. Name ${parts}, with ${main}.`,
      ),
    ].map(printable);
  }

  /** For each book that has some of these as parts: the flag that names it, and their names. */
  #byBook(urls: readonly string[]): (readonly [main: string, parts: string])[] {
    const lists = new Map<string, { readonly first: string; more: number }>();
    for (const url of urls) {
      const [book, path] = [this.#books.get(url)?.file, pathOf(url)];
      if (book === undefined || path === null) continue;
      const list = lists.get(book);
      if (list === undefined) lists.set(book, { first: pathFromHere(path), more: 0 });
      else list.more++;
    }
    return [...lists]
      .slice(0, MAX_BOOKS)
      .map(([book, { first, more }]) => [quoted("--main", book), more === 0 ? first : `${first} and ${more} more`]);
  }
}
