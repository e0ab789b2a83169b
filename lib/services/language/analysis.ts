import { type Diagnostic, XmlError } from "../../base/diagnostics/diagnostic";
import type { Finding } from "../../base/diagnostics/finding";
import type { TextEdit } from "../../base/diagnostics/fix";
import { decode } from "../../base/encoding/decode";
import type { Edit } from "../../base/text/edits";
import { Source } from "../../base/text/source";
import { settingsOf } from "../../parser/options";
import { checkInput } from "../../parser/read";
import { runSync } from "../../resolver/drive";
import { schemaOf } from "../../schema/dtd/schema";
import type { Schema } from "../../schema/schema";
import type { XmlSchema } from "../../schema/types";
import { Book, BookPart, type LoadedBook } from "../check/book";
import { isFatal } from "../check/diagnose";
import { diagnosticsOf, type Examination, type Examiner } from "../check/examine";
import { type CheckOptions, type Checks, schemaFor, xmlSchemaFor } from "../check/options";
import { editsOfAll, repairAs } from "../check/repair";
import { checkIndent, DEFAULT_INDENT } from "../serialize/indentation";
import { complete } from "./complete";
import { contentModelOf } from "./content-model";
import { type ParsedFile, rangeOf } from "./file";
import { decodeFile } from "./file-bytes";
import { IdIndex } from "./ids";
import { outlineOf } from "./outline";
import { inputKindOf, isIncluded, isModule, isPartlyIncluded, linkTo, type LoadedFile, loadedFilesOf } from "./parts";
import { reindentFile } from "./reindent";
import { type ChangedTexts, placesToRename } from "./rename";
import { symbolAt } from "./symbols";
import type { Analysis, Completion, ContentModel, Hover, IdUse, OutlineItem, SourceRange } from "./types";

/**
 * Reads a file in any state, for an editor to ask about. It is a DTD if its `url` ends in `.dtd`, or in `.mod`, `.ent`
 * or the like while it starts with a declaration. No document makes it throw.
 */
export function analyze(input: string | Uint8Array, options?: CheckOptions): Analysis {
  return analyzeFile(input, options);
}

/** For a document whose faults an `examiner` finds. */
export function analyzeAs(examiner: Examiner, input: string | Uint8Array, options: CheckOptions): Analysis {
  return analyzeFile(input, options, examiner);
}

function analyzeFile(input: string | Uint8Array, options: CheckOptions | undefined, examiner?: Examiner): FileAnalysis {
  const content = checkInput(input);
  const { url, resolver } = settingsOf(options);
  const textOf = (): string => (typeof content === "string" ? decode(content, url).text : decodeFile(content));
  const book = new Book(content, url, examiner ?? inputKindOf(url, textOf));
  // On its own, a module lacks what the other modules declare, so only its syntax is checked.
  const checks = book.kind === "dtd" && isModule(url) ? { ...options, wellFormed: true } : { ...options };
  const whole = runSync(book.asSaved(settingsOf(checks), checks), resolver);
  const source = whole.examination.read?.source ?? new Source(textOf(), url);
  return new FileAnalysis(book, whole, checks, { source, isDtd: book.kind === "dtd" }, false);
}

class FileAnalysis implements Analysis {
  readonly #book: Book;
  readonly #whole: LoadedBook;
  readonly #options: CheckOptions & Checks;
  readonly #isPart: boolean;
  readonly #file: ParsedFile;
  readonly #xmlSchema: XmlSchema | undefined;
  readonly #parts = new Map<string, Analysis>();
  #alone: FileAnalysis | null = null;
  #diagnostics: readonly Diagnostic[] | null = null;
  #otherFiles: ReadonlyMap<string, LoadedFile> | null = null;

  constructor(book: Book, whole: LoadedBook, options: CheckOptions & Checks, own: LoadedFile, isPart: boolean) {
    [this.#book, this.#whole, this.#isPart] = [book, whole, isPart];
    // The cache would hide a change to the text of a DTD.
    this.#options = isPart && own.isDtd ? { ...options, cache: undefined } : options;
    const { tree, dtd } = whole.examination;
    const { edition } = settingsOf(options).options;
    // Completion takes out the tag that is being typed, which may have the hints, so they are followed only here.
    this.#xmlSchema = tree === null ? options.schema : xmlSchemaFor(options, tree);
    const checks = { ...options, schema: this.#xmlSchema };
    const schemaIn = ({ tree, dtd }: Examination): Schema => (tree === null ? schemaOf(dtd) : schemaFor(checks, tree));
    const schema = schemaIn(whole.examination);
    this.#file = {
      ...own,
      tree,
      dtd,
      schema,
      edition,
      ids: new IdIndex(tree, schema),
      rootElement: options.rootElement,
      entities: () => (this.#onItsOwn() ?? this).#file.dtd,
      withText: (text) => {
        const { examination } = this.#reread(new Map([[own.source.url, text]]));
        return { ...examination, schema: schemaIn(examination) };
      },
    };
  }

  get kind(): Analysis["kind"] {
    return this.#file.isDtd ? "dtd" : "document";
  }

  get text(): string {
    return this.#file.source.text;
  }

  get diagnostics(): readonly Diagnostic[] {
    const examination = { ...this.#whole.examination, find: this.#findings.bind(this) };
    return (this.#diagnostics ??= diagnosticsOf(examination, this.#options.maxDiagnostics));
  }

  get urls(): readonly string[] {
    return [...this.#others().keys()];
  }

  part(url: string): Analysis | null {
    const file = this.#others().get(url);
    if (file === undefined || isPartlyIncluded(this.#whole.examination, file.source)) return null;
    const part = this.#parts.get(url) ?? new FileAnalysis(this.#book, this.#whole, this.#options, file, true);
    this.#parts.set(url, part);
    return part;
  }

  linkTo(url: string): SourceRange | null {
    const file = this.#others().get(url);
    const span = file && linkTo(this.#whole.examination, file);
    return span ? rangeOf(span) : null;
  }

  complete(offset: number): Completion[] {
    return complete(this.#file, this.#checked(offset));
  }

  hover(offset: number): Hover | null {
    const symbol = symbolAt(this.#file, this.#checked(offset));
    return symbol && { markup: symbol.markup, comment: symbol.comment, ...rangeOf(symbol.span) };
  }

  definition(offset: number): SourceRange | null {
    const span = symbolAt(this.#file, this.#checked(offset))?.definition;
    return span ? rangeOf(span) : null;
  }

  references(offset: number): IdUse[] {
    const { ids, source } = this.#file;
    const all = ids.at(source, this.#checked(offset))?.all ?? [];
    return all.map(({ span, isReference }) => ({ ...rangeOf(span), isReference }));
  }

  rename(offset: number, name: string): (TextEdit & SourceRange)[] {
    if (typeof name !== "string") throw new TypeError("the new name must be a string");
    const spans = placesToRename(this.#file, this.#checked(offset), name, this.#whole, (texts) => this.#reread(texts));
    return spans.map((span) => ({
      url: span.source.url,
      start: span.start,
      end: span.end,
      text: name,
      ...rangeOf(span),
    }));
  }

  outline(): OutlineItem[] {
    return outlineOf(this.#file);
  }

  fixAll(): TextEdit[] {
    if (!this.diagnostics.some(({ fixes }) => fixes?.[0].safe === true)) return [];
    const { url } = this.#file.source;
    const book = this.#book;
    const kind = this.#isPart ? new BookPart(book, (other) => other === url, false) : book.kind;
    const options = { ...this.#options, url: url ?? undefined, unsafe: false };
    const repaired = repairAs(kind, this.#isPart ? this.text : book.input, options);
    if (repaired.refusal !== undefined) throw new XmlError(repaired.refusal);
    return this.#ownEdits(editsOfAll(repaired));
  }

  reindent(indent: string | number = DEFAULT_INDENT): TextEdit[] {
    const checked = checkIndent(indent);
    const { tree, source, isDtd } = this.#file;
    const fatal = this.diagnostics.find(isFatal);
    if (fatal !== undefined) throw new XmlError(fatal);
    const alone = this.#onItsOwn();
    if (alone !== null && alone.#file.dtd !== null) return alone.reindent(checked);
    return tree === null || isDtd
      ? []
      : this.#ownEdits(reindentFile(tree, this.#xmlSchema, source, this.#isPart, checked));
  }

  contentModel(element: string | number): ContentModel | null {
    return contentModelOf(this.#file, typeof element === "string" ? element : this.#checked(element));
  }

  #findings(capacity: number): readonly Finding[] {
    const { source, isDtd } = this.#file;
    const whole = this.#whole;
    if (this.#isPart)
      return isDtd
        ? whole.findings.filter(({ span }) => span.source.url === source.url)
        : whole.findingsOf(new Set([source.url]));
    const findings = whole.examination.find(capacity);
    return isDtd && isModule(source.url) ? findings.filter(isFatal) : findings;
  }

  /** The analysis of an included document without its book. Null for any other file. */
  #onItsOwn(): FileAnalysis | null {
    const { source, isDtd } = this.#file;
    if (!this.#isPart || isDtd || !isIncluded(this.#whole.examination, source)) return null;
    const options = {
      ...this.#options,
      url: source.url ?? undefined,
      xinclude: false,
      externalSubset: undefined,
      dtd: undefined,
    };
    return (this.#alone ??= analyzeFile(source.text, options));
  }

  #others(): ReadonlyMap<string, LoadedFile> {
    return (this.#otherFiles ??= this.#isPart ? new Map() : loadedFilesOf(this.#whole.examination));
  }

  #reread(texts: ChangedTexts): LoadedBook {
    const { input, url, kind } = this.#book;
    const settings = settingsOf(this.#options);
    const book = new Book(texts.get(url) ?? input, url, kind === "dtd" ? kind : "document");
    return runSync(
      book.withParts(settings, this.#options, (other) => texts.get(other)),
      settings.resolver,
    );
  }

  #ownEdits(edits: readonly Edit[]): TextEdit[] {
    return edits.map(({ start, end, text }) => ({ url: this.#file.source.url, start, end, text }));
  }

  #checked(offset: number): number {
    const { length } = this.#file.source;
    if (Number.isInteger(offset) && offset >= 0 && offset <= length) return offset;
    throw new RangeError(`the offset must be a whole number from 0 to ${length}, the length of the text`);
  }
}
