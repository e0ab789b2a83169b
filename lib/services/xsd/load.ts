import { TextSet } from "../../base/collections/string-map";
import { pastLimit } from "../../base/diagnostics/facts";
import { fail, type Finding } from "../../base/diagnostics/finding";
import { decode } from "../../base/encoding/decode";
import { clipReason, quoteIdentifier, tag } from "../../base/messages/wording";
import { Source, type Span } from "../../base/text/source";
import { document } from "../../parser/document";
import { answerTo, type LoadedContent, requestFor } from "../../parser/entities";
import type { Settings } from "../../parser/options";
import { Parser } from "../../parser/parser";
import { readTree } from "../../parser/read";
import type { Refusal } from "../../resolver/answers";
import { type NestedTask, type ParseTask, withoutRecursion } from "../../resolver/drive";
import { resolveReference } from "../../resolver/url";
import { THE_DOCUMENT } from "../../schema/dtd/authors";
import type { Meter } from "../../schema/meter";
import { describeNamespace, XSD_NAMESPACE } from "../../schema/xsd/names";
import { XML_NAMESPACE } from "../../tree/namespaces";
import type { Tree } from "../../tree/tree";
import type { SchemaNode } from "./nodes";
import { SchemaFile } from "./schema-file";
import { XML_NAMESPACE_SCHEMA, XML_NAMESPACE_URL } from "./xml-namespace";

/** The cost in transitions of one row of a file that is read again for another namespace. */
const ROW_COST = 16;
const ON_W3C_SITE = /^https?:\/\/www\.w3\.org\//;

/** A file of a schema that the caller supplies. */
export interface GivenFile {
  readonly content: string | Uint8Array;
  readonly url: string | null;
  readonly encoding?: string;
  /** Whether a resolver has supplied it, and so knows how far to trust it. */
  readonly isResolved?: boolean;
}

/** Reads a file whose syntax may be at fault. Returns null once it has dealt with such faults. */
export type SyntaxGuard = (reading: ParseTask<Tree>, file: GivenFile) => ParseTask<Tree | null>;

/** A schema document that takes part in the schema. */
export interface LoadedDocument {
  readonly root: SchemaNode;
  /** Whether it only repeats what another file declares, in whole or, for a second import of a namespace, perhaps in part. */
  readonly mayRepeat: boolean;
}

/** An `include`, `import` or `redefine` whose file is not there. That is a fault only if something in it is needed. */
export interface MissingFile {
  readonly node: SchemaNode;
  readonly namespace: string;
  /** Null if the fault has been reported in the file itself. */
  readonly finding: Finding | null;
}

/** Reads all files of a schema (Structures, 4.2). */
export class Loader {
  /** Each comes after those that it includes or redefines. */
  readonly documents: LoadedDocument[] = [];
  readonly missing: MissingFile[] = [];
  readonly findings: Finding[] = [];
  /** For each `include` and `redefine` whose file has been read: the root of that file. */
  readonly #linked = new Map<SchemaNode, SchemaNode>();
  /** By URL. Null for a file that is not well formed. */
  readonly files = new Map<string, SchemaFile | null>();
  /** Counts the requests of all files together. */
  readonly #asker: Parser;
  /** By the URL that was asked for. */
  readonly #answers = new Map<string, SchemaFile | Refusal | null>();
  /** By file, and by each namespace in which it is used. */
  readonly #roots = new Map<SchemaFile, Map<string, SchemaNode>>();
  readonly #namespaces = new Set<string>();
  readonly #unresolved = new Set<Tree>();
  /** By namespace. */
  readonly #texts = new Map<string, TextSet>();
  /** The imports that have led to no file so far. */
  readonly #openImports: MissingFile[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly meter: Meter,
    private readonly guard: SyntaxGuard,
  ) {
    this.#asker = new Parser(new Source("", settings.url), settings, "document");
  }

  *load(given: readonly GivenFile[]): ParseTask<void> {
    const files: (SchemaFile | null)[] = [];
    for (const each of given) files.push(yield* this.#open(each));
    for (const file of files)
      if (file?.root) yield* withoutRecursion(this.#add(file, file.root.document.namespace, false));
    // Another file may have supplied the namespace by now. If not, a catalog may know it.
    for (const open of this.#openImports) {
      const { node, namespace } = open;
      if (this.#namespaces.has(namespace) || namespace === XSD_NAMESPACE) continue;
      const file =
        namespace === XML_NAMESPACE
          ? yield* this.#open({ content: XML_NAMESPACE_SCHEMA, url: XML_NAMESPACE_URL })
          : namespace === ""
            ? null
            : yield* this.#ask(node, namespace, namespace, true);
      if (file instanceof SchemaFile && file.root?.document.namespace === namespace)
        yield* withoutRecursion(this.#add(file, namespace, false));
      else this.missing.push(open);
    }
  }

  /** The roots of the file that a `redefine` names, and of all that it includes. Empty if it was not read. */
  reachedFrom(redefine: SchemaNode): ReadonlySet<SchemaNode> {
    const roots = new Set<SchemaNode>();
    const links = [redefine];
    for (const link of links) {
      const root = this.#linked.get(link);
      if (root === undefined || roots.has(root)) continue;
      roots.add(root);
      for (const child of root.children) if (this.#linked.has(child)) links.push(child);
      this.meter.spend(root.children.length);
    }
    return roots;
  }

  *#add(file: SchemaFile, namespace: string, mayRepeat: boolean): NestedTask<void> {
    const known = this.#roots.get(file) ?? new Map<string, SchemaNode>();
    if (file.root === null || known.has(namespace)) return;
    const texts = this.#texts.get(namespace) ?? new TextSet();
    const isCopy = !texts.add(file.tree.table.sources.document.text);
    this.#texts.set(namespace, texts);
    this.#namespaces.add(namespace);
    if (known.size > 0 && !this.meter.spend(file.tree.table.count * ROW_COST)) {
      const problem = "this file is included in too many namespaces";
      fail({
        code: "limit-exceeded",
        ...pastLimit(problem, "maxTransitions", this.settings.options.limits),
        span: file.root.spanOf(),
      });
    }
    const root = namespace === file.root.document.namespace ? file.root : file.rootIn(namespace);
    this.#roots.set(file, known.set(namespace, root));
    for (const node of root.children) {
      const isImport = node.kind === "import";
      if (!isImport && node.kind !== "include" && node.kind !== "redefine") continue;
      const wanted = isImport ? (node.token("namespace") ?? "") : namespace;
      const linked = isImport ? yield* this.#import(node, wanted) : yield* this.#include(node, wanted);
      if (linked !== null) yield this.#add(linked, wanted, isImport ? this.#namespaces.has(wanted) : mayRepeat);
      const linkedRoot = linked === null || isImport ? undefined : this.#roots.get(linked)?.get(wanted);
      if (linkedRoot !== undefined) this.#linked.set(node, linkedRoot);
    }
    this.documents.push({ root, mayRepeat: mayRepeat || isCopy });
  }

  /** Import Constraints and Semantics */
  *#import(node: SchemaNode, namespace: string): ParseTask<SchemaFile | null> {
    node.document.imports.add(namespace);
    if (namespace === (node.root.token("targetNamespace") ?? "")) {
      const problem =
        namespace === ""
          ? "needs a namespace, as this schema has none"
          : "cannot name the schema's own namespace; use an include";
      return this.#refuse(node, "src-import.1", `${tag(node.tagName)} ${problem}`, "namespace");
    }
    const location = node.token("schemaLocation");
    const isBuiltIn = namespace === XML_NAMESPACE && ON_W3C_SITE.test(location ?? "");
    const file = location === null || isBuiltIn ? undefined : yield* this.#ask(node, location, namespace, false);
    if (file === undefined || (file !== null && "refused" in file)) {
      const subject = file === undefined ? `for ${describeNamespace(namespace)}` : quoteIdentifier(location ?? "");
      const refusal = file ?? {
        refused: "the import has no schemaLocation; add one, or map the namespace in a catalog",
      };
      this.#openImports.push({ node, namespace, finding: notRead(node, subject, refusal) });
      return null;
    }
    return this.#withNamespace(node, file, namespace, "src-import.3");
  }

  /** Inclusion Constraints and Semantics, and the same for a redefinition */
  *#include(node: SchemaNode, namespace: string): ParseTask<SchemaFile | null> {
    const location = node.token("schemaLocation");
    const file = location === null ? null : yield* this.#ask(node, location, namespace, false);
    if (file !== null && "refused" in file) {
      this.missing.push({ node, namespace, finding: notRead(node, quoteIdentifier(location ?? ""), file) });
      return null;
    }
    if (file?.root?.document.namespace === "") return file;
    return this.#withNamespace(node, file, namespace, `src-${node.kind}.2`);
  }

  #withNamespace(node: SchemaNode, file: SchemaFile | null, namespace: string, constraint: string): SchemaFile | null {
    const found = file?.root?.document.namespace;
    if (found === namespace) return file;
    this.missing.push({ node, namespace, finding: null });
    if (found === undefined) return null;
    const advice = node.kind === "import" ? "" : "; use an import";
    const message = `that file is for ${describeNamespace(found)}, but ${tag(node.tagName)} needs one for ${describeNamespace(namespace)}${advice}`;
    return this.#refuse(node, constraint, message, "schemaLocation");
  }

  #refuse(node: SchemaNode, constraint: string, message: string, attribute: string): null {
    this.findings.push({ code: "invalid-schema", constraint, message, span: node.spanOf(attribute) });
    return null;
  }

  /** A namespace only names a schema, so a request for one has no URL from which a resolver might download it. */
  *#ask(
    node: SchemaNode,
    systemId: string,
    namespace: string,
    isByNamespace: boolean,
  ): ParseTask<SchemaFile | Refusal | null> {
    const { tree } = node.document;
    const source = tree.table.sources.document;
    const span: Span = node.spanOf("schemaLocation");
    // An entity may have put the location there, and then its author is not known.
    const authors = this.#unresolved.has(tree) || tree.dtd?.general.size ? THE_DOCUMENT : [source];
    const url = resolveReference(systemId, source.url);
    const key = `${isByNamespace} ${url}`;
    const known = this.#answers.get(key) ?? (isByNamespace ? undefined : this.files.get(url));
    if (known !== undefined && (known === null || !("refused" in known))) return known;
    const request = requestFor(
      this.#asker,
      { kind: "schema", name: namespace, publicId: null, systemId, baseUrl: source.url, authors },
      span,
    );
    const answer: LoadedContent | Refusal = yield* answerTo(
      this.#asker,
      isByNamespace ? { ...request, url: null } : request,
      `the schema ${quoteIdentifier(systemId)}`,
      span,
    );
    const file = "refused" in answer ? answer : yield* this.#open({ ...answer, isResolved: true });
    this.#answers.set(key, file);
    return file;
  }

  *#open(given: GivenFile): ParseTask<SchemaFile | null> {
    const known = given.url === null ? undefined : this.files.get(given.url);
    if (known !== undefined) return known;
    const tree = yield* this.guard(this.#parse(given), given);
    const file = tree && new SchemaFile(tree);
    if (given.url !== null) this.files.set(given.url, file);
    if (file === null) return null;
    const { text } = file.tree.table.sources.document;
    this.#asker.budget.addFile(text);
    if (given.isResolved !== true) this.#unresolved.add(file.tree);
    for (const finding of file.findings) this.findings.push(finding);
    return file;
  }

  *#parse({ content, url, encoding }: GivenFile): ParseTask<Tree> {
    const p = new Parser(decode(content, url, encoding), { ...this.settings, url }, "document");
    return yield* readTree(p, document(p), fail);
  }
}

function notRead(node: SchemaNode, subject: string, refusal: Refusal): Finding {
  const head = `the schema ${subject} was not read: `;
  return {
    code: "schema-not-read",
    message: head + clipReason(refusal.refused),
    facts: { head, refusal },
    span: node.spanOf("schemaLocation"),
  };
}
