import type { DiagnosticCode } from "../../base/diagnostics/codes";
import type { Finding } from "../../base/diagnostics/finding";
import type { Encoding } from "../../base/encoding/decode";
import type { Settings } from "../../parser/options";
import { decodeWithRecovery } from "../recovery/bytes";
import { Faults } from "../recovery/faults";
import { contentOf } from "../../resolver/answers";
import type { Reading } from "../../resolver/drive";
import type { Source, Span } from "../../base/text/source";
import { isFatal } from "./diagnose";
import { type Examination, examine, type Examiner } from "./examine";
import { findingsOfEmptyPart } from "./empty-part";
import { placeOf } from "./order";
import type { Checks } from "./options";

/** Wherever in a book one of these stands, it leaves some checks of each part undone. */
const FOR_ALL_PARTS: readonly DiagnosticCode[] = [
  "no-dtd",
  "dtd-not-read",
  "entity-not-read",
  "include-not-read",
  "validation-limit-exceeded",
];
const MAX_FINDINGS = 1_000_000;

/** A book that has been read. */
export class Whole {
  #findings: readonly Finding[] | null = null;

  constructor(
    readonly examination: Examination,
    /** Those of the files that it has asked for, and got. */
    readonly urls: readonly string[],
  ) {}

  get findings(): readonly Finding[] {
    return (this.#findings ??= this.examination.find(MAX_FINDINGS));
  }

  /** The faults of the part at `urls`, and those of the book that leave checks of it undone. */
  findingsOf(urls: ReadonlySet<string | null>): Finding[] {
    const { read, faults, root } = this.examination;
    const isOwn = (span: Span | undefined): boolean => span !== undefined && urls.has(span.source.url);
    const isInProlog = ({ span }: Finding): boolean =>
      placeOf(span, faults, { source: read?.source ?? null, doctypeEnd: 0 }) < root;
    const ofEmptyPart = findingsOfEmptyPart(this.examination, this.findings, urls);
    return this.findings.filter(
      (each: Finding): boolean =>
        isOwn(each.span) ||
        isOwn(each.related?.span) ||
        FOR_ALL_PARTS.includes(each.code) ||
        isInProlog(each) ||
        ofEmptyPart.has(each),
    );
  }
}

/** A document whose parts are checked within it, so that its entities and IDs are known. Or a DTD, for its modules. */
export class Book {
  #asSaved: Whole | null = null;

  constructor(
    readonly input: string | Uint8Array,
    readonly url: string | null,
    readonly kind: "document" | "dtd" = "document",
  ) {}

  /** The book as its files are. It is read once for all parts. */
  *asSaved(settings: Settings, checks: Checks): Reading<Whole> {
    return (this.#asSaved ??= yield* this.withParts(settings, checks, (): undefined => undefined));
  }

  /** The same, with other content for some files. */
  *withParts(
    settings: Settings,
    checks: Checks,
    contentAt: (url: string) => string | Uint8Array | undefined,
  ): Reading<Whole> {
    const urls: string[] = [];
    const reading = examine(this.input, this.kind, { ...settings, url: this.url }, checks);
    let step = reading.next();
    while (step.done !== true) {
      let answer: unknown;
      try {
        answer = yield step.value;
      } catch (error) {
        step = reading.throw(error);
        continue;
      }
      const found = contentOf(answer);
      const url = found?.url ?? step.value.url ?? step.value.systemId;
      const content = contentAt(url);
      if (found !== null || content !== undefined) urls.push(url);
      step = reading.next(content === undefined ? answer : { content, url });
    }
    return new Whole(step.value, urls);
  }
}

/** One file of a book. */
export class Part implements Examiner {
  /** Whether the book has come to it. */
  isInBook: boolean = false;

  constructor(
    private readonly book: Book,
    private readonly isAt: (url: string) => boolean,
    /** Whether the input is sure to be what the book would read. */
    private readonly isAsSaved: boolean,
  ) {}

  *examine(content: string | Uint8Array, settings: Settings, checks: Checks): Reading<Examination> {
    const { book, isAt } = this;
    const whole = yield* this.isAsSaved
      ? book.asSaved(settings, checks)
      : book.withParts(settings, checks, (url: string) => (isAt(url) ? content : undefined));
    const urls = new Set<string | null>(whole.urls.filter(isAt));
    this.isInBook = urls.size > 0;

    const findings = whole.findingsOf(urls);
    const source = [...whole.examination.faults.references.keys()].find(({ url }: Source): boolean => urls.has(url));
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
