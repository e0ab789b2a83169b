import { type Diagnostic, type EntityRequest, type Resolved, XmlError } from "xmlvet";
import { checkSchema, parseSchema, type Schema } from "xmlvet/xsd";
import { isSchemaFile, pathOf, urlOf } from "./paths";
import { type FileFinder, type Files, type Lookup, nearestTo, requestFor } from "./resolver";
import { type SchemaSummary, summaryOf } from "./schema-summary";

export interface CompiledSchema {
  /** Null if it has errors, or lacks a file that it includes. */
  readonly schema: Schema | null;
  readonly diagnostics: readonly Diagnostic[];
  /** The namespaces that it imports in vain. */
  readonly missing: readonly string[];
  /** The files that it was read from. */
  readonly paths: readonly string[];
}

/** The open XML Schemas. Each is compiled once, so make a new instance when one of their files changes. */
export class OpenSchemas {
  readonly #paths: readonly string[];
  readonly #compiled = new Map<string, CompiledSchema>();
  readonly #modules = new Map<string, ReadonlySet<string>>();

  constructor(
    private readonly files: Files,
    private readonly finder: FileFinder,
  ) {
    this.#paths = [...files.keys()].filter(isSchemaFile).sort();
  }

  /** Finds the file at a `schemaLocation` that stands in the file `from`. */
  find(location: string, from: string): Lookup {
    return this.finder.find(requestFor("schema", from, location, null));
  }

  /** The schemas that the document `from` may mean by its root element. */
  forRoot(namespace: string, name: string, from: string): string[] {
    const all = this.#withNamespace(namespace).filter((path) => this.declares(path, name));
    const declaring = nearestTo(from, this.#outermost(all));
    // In a namespace that a schema is for, an unknown root is a fault. Without a namespace it may be anything.
    return declaring.length > 0 || namespace === "" ? declaring : this.#forNamespace(namespace, from);
  }

  /** Whether a schema, with the files that it includes, has a global element of this name. */
  declares(path: string, name: string): boolean {
    return [...this.#modulesOf(path)].some((each) => this.#summaryOf(each).elements.includes(name));
  }

  /** The outermost schema that includes a file, or else that file. */
  includerOf(path: string): string {
    const includers = this.#paths.filter((each) => this.#modulesOf(each).has(path));
    return nearestTo(path, this.#outermost(includers)).at(0) ?? path;
  }

  /** The files that some schema includes or imports. */
  linked(): Set<string> {
    return new Set(this.#paths.flatMap((path) => [...this.#links(path, "includes"), ...this.#links(path, "imports")]));
  }

  /** Makes one schema of some files, and of all that they include and import. */
  compile(paths: readonly string[]): CompiledSchema {
    const key = JSON.stringify(paths);
    const compiled = this.#compiled.get(key) ?? this.#compileAnew(paths);
    this.#compiled.set(key, compiled);
    return compiled;
  }

  #compileAnew(given: readonly string[]): CompiledSchema {
    const [paths, refused] = [new Set(given), new Set<string>()];
    const resolver = (request: EntityRequest): Resolved => {
      const answer = this.#resolve(request);
      if (typeof answer !== "object" || answer === null) return answer;
      if ("content" in answer) paths.add(pathOf(answer.url ?? null));
      else if (request.kind === "schema") refused.add(request.name);
      return answer;
    };
    const input = given.map((path) => ({ content: this.#bytesOf(path), url: urlOf(path) }));
    let schema: Schema | null = null;
    try {
      schema = parseSchema(input, { resolver });
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
    }
    // Listing the faults compiles the schema again, so that is done only if there are any.
    const diagnostics = schema === null || refused.size > 0 ? checkSchema(input, { resolver }) : [];
    const missing = [...refused].filter((namespace) => schema?.namespaces.includes(namespace || null) !== true);
    // A missing include leaves a namespace half declared, and then a right document could seem wrong.
    const lacksInclude = [...paths].some((path) =>
      this.#summaryOf(path).includes.some((location) => "refused" in this.find(location, path)),
    );
    return { schema: lacksInclude ? null : schema, diagnostics, missing, paths: [...paths] };
  }

  /** A request without a URL is for a namespace, which a catalog or an open schema may have. */
  #resolve(request: EntityRequest): Resolved {
    const { kind, url, name, baseUrl } = request;
    const answer = this.finder.resolve(request);
    const isRefused = typeof answer === "object" && answer !== null && "refused" in answer;
    const paths = isRefused && kind === "schema" && url === null ? this.#forNamespace(name, pathOf(baseUrl)) : [];
    return paths.length === 1 ? { content: this.#bytesOf(paths[0]), url: urlOf(paths[0]) } : answer;
  }

  #forNamespace(namespace: string, from: string): string[] {
    return nearestTo(from, this.#outermost(this.#withNamespace(namespace)));
  }

  #withNamespace(namespace: string): string[] {
    return this.#paths.filter((path) => this.#summaryOf(path).namespace === namespace);
  }

  /** Leaves out each file that another includes. Of files that include each other, the first stays. */
  #outermost(paths: readonly string[]): string[] {
    const includes = (outer: string, inner: string): boolean => this.#modulesOf(outer).has(inner);
    return paths.filter(
      (path) => !paths.some((other) => includes(other, path) && (other < path || !includes(path, other))),
    );
  }

  /** A file, and all that it includes, directly or not. */
  #modulesOf(path: string): ReadonlySet<string> {
    const known = this.#modules.get(path);
    if (known !== undefined) return known;
    const modules = new Set([path]);
    for (const each of modules) for (const included of this.#links(each, "includes")) modules.add(included);
    this.#modules.set(path, modules);
    return modules;
  }

  #links(path: string, kind: "includes" | "imports"): string[] {
    const found = this.#summaryOf(path)[kind].map((location) => this.find(location, path));
    return found.flatMap((each) => ("path" in each ? each.path : []));
  }

  #summaryOf(path: string): SchemaSummary {
    return summaryOf(this.#bytesOf(path));
  }

  #bytesOf(path: string): Uint8Array {
    return this.files.get(path) ?? new Uint8Array();
  }
}
