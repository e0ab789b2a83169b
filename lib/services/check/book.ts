import type { DiagnosticCode } from "../../base/diagnostics/codes";
import type { Finding } from "../../base/diagnostics/finding";
import type { Encoding } from "../../base/encoding/detect";
import type { Source, Span } from "../../base/text/source";
import type { Settings } from "../../parser/options";
import { contentOf } from "../../resolver/answers";
import { intercept, type ParseTask } from "../../resolver/drive";
import { decodeWithRecovery } from "../recovery/encoding/decode";
import { Faults } from "../recovery/faults";
import { isFatal } from "./diagnose";
import { findingsOfEmptyPart } from "./empty-part";
import { type Examination, examine, type Examiner, type InputKind } from "./examine";
import type { Checks } from "./options";
import { placeOf } from "./order";

/** A fault with one of these codes leaves checks of every part undone, wherever in the book it stands. */
const FOR_ALL_PARTS: readonly DiagnosticCode[] = [
  "no-dtd",
  "dtd-not-read",
  "entity-not-read",
  "include-not-read",
  "validation-limit-exceeded",
];
const MAX_FINDINGS = 1_000_000;

/** A book that has been read. */
export class LoadedBook {
  #findings: readonly Finding[] | null = null;

  constructor(
    readonly examination: Examination,
    /** The URLs of the external files that were loaded. */
    readonly urls: readonly string[],
    /** Whether the book was validated against a whole schema. That is known once its findings are. */
    readonly isValidated: () => boolean,
  ) {}

  get findings(): readonly Finding[] {
    return (this.#findings ??= this.examination.find(MAX_FINDINGS));
  }

  /** The faults of the part at `urls`, and the faults of the book that leave checks of that part undone. */
  findingsOf(urls: ReadonlySet<string | null>): Finding[] {
    const { read, faults, root } = this.examination;
    const isOwn = (span: Span | undefined): boolean => span !== undefined && urls.has(span.source.url);
    const isInProlog = ({ span }: Finding): boolean =>
      placeOf(span, faults, { source: read?.source ?? null, doctypeEnd: 0 }) < root;
    const ofEmptyPart = findingsOfEmptyPart(this.examination, this.findings, urls);
    return this.findings.filter(
      (each) =>
        isOwn(each.span) ||
        isOwn(each.related?.span) ||
        FOR_ALL_PARTS.includes(each.code) ||
        isInProlog(each) ||
        ofEmptyPart.has(each),
    );
  }
}

/**
 * A document whose parts are checked within it, so that its entities and IDs are known. It can also be a DTD with
 * modules, or a schema.
 */
export class Book {
  #asSaved: LoadedBook | null = null;

  constructor(
    readonly input: string | Uint8Array,
    readonly url: string | null,
    readonly kind: InputKind = "document",
  ) {}

  /** Reads the book from its saved files, once for all parts. */
  *asSaved(settings: Settings, checks: Checks): ParseTask<LoadedBook> {
    return (this.#asSaved ??= yield* this.withParts(settings, checks, (): undefined => undefined));
  }

  /** Reads the book, with `contentAt` supplying the content of some files. */
  *withParts(
    settings: Settings,
    checks: Checks,
    contentAt: (url: string) => string | Uint8Array | undefined,
  ): ParseTask<LoadedBook> {
    const urls: string[] = [];
    let isValidated = false;
    const onValidated = (): void => void (isValidated = true);
    const reading = examine(this.input, this.kind, { ...settings, url: this.url }, { ...checks, onValidated });
    const examination = yield* intercept(reading, function* (request) {
      const answer = yield request;
      const found = contentOf(answer);
      const url = found?.url ?? request.url ?? request.systemId;
      const content = contentAt(url);
      if (found !== null || content !== undefined) urls.push(url);
      return content === undefined ? answer : { content, url };
    });
    return new LoadedBook(examination, urls, () => isValidated);
  }
}

/** One file of a book. */
export class BookPart implements Examiner {
  /** Whether reading the book has loaded this file. */
  isInBook: boolean = false;

  constructor(
    private readonly book: Book,
    private readonly isAt: (url: string) => boolean,
    /** Whether the input is known to equal the saved file. */
    private readonly isAsSaved: boolean,
  ) {}

  *examine(content: string | Uint8Array, settings: Settings, checks: Checks): ParseTask<Examination> {
    const { book, isAt } = this;
    const whole = yield* this.isAsSaved
      ? book.asSaved(settings, checks)
      : book.withParts(settings, checks, (url) => (isAt(url) ? content : undefined));
    const urls = new Set<string | null>(whole.urls.filter(isAt));
    this.isInBook = urls.size > 0;

    const findings = whole.findingsOf(urls);
    // The book is validated only once, for all its parts.
    if (whole.isValidated()) checks.onValidated?.();
    const source = [...whole.examination.faults.references.keys()].find(({ url }) => urls.has(url));
    const encodingOf = ({ url }: Source): Encoding | null =>
      decodeWithRecovery(new Faults(settings.options.limits), content, url, undefined, false).encoding;
    return {
      ...whole.examination,
      read: source === undefined ? null : { source, encoding: encodingOf(source) },
      find: (): Finding[] => findings,
      isWellFormed: !findings.some(isFatal),
    };
  }
}
