import { check, type Diagnostic, type Document, type EntityRequest, parse, type Resolved } from "xmlvet";
import { decode } from "../../dist/input/decode";

export const MOST_DIAGNOSTICS = 500;
const DTD_FILE = /\.(dtd|ent|mod|elt)$/i;
const DOCTYPE = /<!DOCTYPE\s/;

export interface Outcome {
  readonly document: Document | null;
  readonly diagnostics: readonly Diagnostic[];
}

/** The open files. One that was dropped stays bytes until it is edited, so that its encoding is checked too. */
export class Workspace {
  readonly files: Map<string, string | Uint8Array>;

  constructor(
    files: Readonly<Record<string, string>>,
    public documentName: string,
  ) {
    this.files = new Map(Object.entries(files));
  }

  /** Adds files. If there is a document among them, it becomes the one to check. */
  async add(files: readonly File[]): Promise<void> {
    for (const file of files) this.files.set(file.name, new Uint8Array(await file.arrayBuffer()));
    const names = files.map(({ name }: File): string => name).filter((name: string): boolean => !DTD_FILE.test(name));
    const main = names.find((name: string): boolean => DOCTYPE.test(this.textOf(name)));
    this.documentName = main ?? names.at(0) ?? this.documentName;
  }

  textOf(name: string): string {
    const content = this.files.get(name) ?? "";
    try {
      return decode(content, name).text;
    } catch {
      // The check reports why it cannot be decoded. Meanwhile, show as much as can be read.
      return typeof content === "string" ? content : new TextDecoder().decode(content);
    }
  }

  check(warnings: boolean): Outcome {
    const url = this.documentName;
    const [input, options] = [this.files.get(url) ?? "", { url, resolver: this.#resolve }];
    const diagnostics = check(input, { ...options, warnings, maxDiagnostics: MOST_DIAGNOSTICS });
    const isWellFormed = diagnostics.every(({ severity }: Diagnostic): boolean => severity !== "fatal");
    return { document: isWellFormed ? parse(input, options) : null, diagnostics };
  }

  /** A browser does not tell a file's folder, so files go by the last part of the identifier. */
  readonly #resolve = ({ systemId }: EntityRequest): Resolved => {
    const last = systemId.replace(/.*[/\\]/s, "");
    for (const [name, content] of this.files)
      if (name === last || encodeURI(name) === last) return { content, url: name };
    return { refused: `drop or add a file named ${last}` };
  };
}
