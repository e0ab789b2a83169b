import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { EntityRequest } from "../../index";
import { pathOf, WEB_URL } from "../../internal";
import { type Bounds, hasExtensionOf, roleOf, violationOf } from "./bounds";
import { DtdFolders, reversedSegments } from "./dtd-folders";
import { CATALOG_NAME, isFetchedCatalog } from "./fetched";
import { ancestorsOf, displayPath, isDtdFile, isSchemaFile } from "./files";
import type { HintRequest } from "./hint-loader";
import type { SourceOptions } from "./run-options";
import { skipAllLinks } from "./search";
import { standInFor } from "./stand-ins";
import { type CommandLine, commandOf, shellQuote } from "./usage";

/** How many files to look at when searching the current folder for a missing DTD. */
const MAX_SEARCHED = 20_000;
const MAX_COMMAND_LENGTH = 300;
/** A URL that is safe in quotes in every shell. The URL comes from a document, and the user may paste the command. */
const SHELL_SAFE_URL = /^https?:\/\/[\w.~:/?&=+,@%[\]-]{1,250}$/;
const LET_IT_PASS = "let it pass without one (--dtd-optional)";

/** Gives advice for a file that was not found, as a command to run where possible. */
export class MissingFileAdvisor {
  #currentFolder?: DtdFolders;

  constructor(
    private readonly sources: SourceOptions,
    private readonly commandLine: CommandLine | undefined,
  ) {}

  forRequest(request: EntityRequest, bounds: Bounds | undefined): string {
    const { kind, url } = request;
    if (kind === "general") return "correct its path, or map it with --catalog FILE";
    if (kind === "schema") return this.#forSchema(request, bounds);
    const isOptional = standInFor(request) !== null;
    if (url !== null && WEB_URL.test(url))
      return (isOptional ? `${LET_IT_PASS}, or ` : "") + this.#fetchAdvice(request, url, false);
    if (isOptional) return LET_IT_PASS;
    const folder = this.#folderWith(request, bounds);
    if (folder === null)
      return kind === "subset"
        ? "get it from its publisher, and supply it with --dtd-folder DIR, --catalog FILE or --dtd FILE"
        : "correct its path, or supply it with --dtd-folder DIR, --catalog FILE";
    return this.#folderAdvice(folder);
  }

  /** A schema that a document names can also be chosen in its place. One that a schema names cannot. */
  #forSchema(request: HintRequest, bounds: Bounds | undefined): string {
    const { systemId, url, isHint } = request;
    const isOnWeb = url !== null && WEB_URL.test(url);
    const folder = isSchemaFile(reversedSegments(systemId)[0]) ? this.#folderWith(request, bounds) : null;
    const choose = isHint === true ? "name it with --schema FILE, or " : "";
    // A fetched file of that name belongs to its own address, which its catalog knows.
    if (isOnWeb && (folder === null || isInFetchedFolder(folder)))
      return choose + this.#fetchAdvice(request, url, false);
    if (folder !== null) return this.#folderAdvice(folder);
    return `correct its path, or ${choose}map it with ${["--catalog FILE", ...(this.commandLine?.withDtds ?? [])].join(" ")}`;
  }

  #folderAdvice(folder: string): string {
    const flags = ["--dtd-folder", folder, ...(this.commandLine?.withDtds ?? [])];
    const command = this.commandLine && commandOf(...flags, ...this.commandLine.all);
    const action = isShort(command) ? `run: ${command}` : `add: ${shellQuote(...flags)}`;
    return `${folder} has a file of that name, so map it with --catalog FILE, or ${action}`;
  }

  /** For a request from a fetched file. `url` is the address that the file would have asked for on the web. */
  forFetchedRequest(request: EntityRequest, url: string | null): string {
    if (url !== null && WEB_URL.test(url)) return this.#fetchAdvice(request, url, true);
    if (request.kind === "schema")
      return "if you trust that schema, copy it out of the folder and name the copy with --schema FILE";
    return "if you trust that DTD, copy it out of the folder and name the copy with --dtd FILE";
  }

  #fetchAdvice({ kind, baseUrl, authors }: EntityRequest, url: string, isFromFetched: boolean): string {
    const { catalogs, roots, xinclude, isIncidental } = this.sources;
    const withDtds = this.commandLine?.withDtds ?? [];
    const catalogInUse = catalogs.find(isFetchedCatalog);
    const folder = catalogInUse === undefined ? defaultFetchFolder() : dirname(catalogInUse);
    // --fetch-dtds reads the documents and their schemas but no local DTD, so it only finds what they name themselves.
    const isNamedByDocument =
      kind === "general" ||
      (!xinclude && !isFromFetched && (kind === "subset" || kind === "schema" || authors?.[0] === null));
    const fetchAll = this.commandLine && commandOf("--fetch-dtds", folder, ...withDtds, ...this.commandLine.selecting);
    // It does read a DTD on its command line, so naming the referring DTD fetches all its modules at once.
    const referrer = kind === "parameter" && !isFromFetched && roots.length === 0 ? pathOf(baseUrl ?? "") : null;
    const dtd = referrer !== null && isDtdFile(referrer) ? [displayPath(referrer).replace(/^-/, "./-")] : [];
    const fetchOne = commandOf("--fetch-dtds", folder, ...(SHELL_SAFE_URL.test(url) ? [...dtd, url] : ["URL"]));
    const command = isNamedByDocument && !isIncidental && isShort(fetchAll) ? fetchAll : fetchOne;
    if (catalogInUse !== undefined) return `to add it, run: ${command}`;
    return `check with ${shellQuote("--catalog", join(folder, CATALOG_NAME), ...withDtds)}, after you run: ${command}`;
  }

  /** Looks below the current folder for the one file of the requested name. With `--root`, those are untrusted. */
  #folderWith(request: EntityRequest, bounds: Bounds | undefined): string | null {
    if (bounds === undefined || this.sources.roots.length > 0) return null;
    if (reversedSegments(request.systemId)[0] === "") return null;
    this.#currentFolder ??= new DtdFolders(["."], { maxEntries: MAX_SEARCHED, whySkipLink: skipAllLinks });
    const mayReveal = (file: string): boolean =>
      hasExtensionOf(roleOf(request), file) || violationOf(file, bounds) === null;
    const candidates = this.#currentFolder.candidatesFor(request, mayReveal);
    if (candidates.length !== 1 || candidates[0].file === pathOf(request.url ?? "")) return null;
    return displayPath(dirname(candidates[0].file));
  }
}

function isInFetchedFolder(folder: string): boolean {
  return ancestorsOf(resolve(folder)).some((each) => isFetchedCatalog(join(each, CATALOG_NAME)));
}

function isShort(command: string | undefined): command is string {
  return command !== undefined && command.length <= MAX_COMMAND_LENGTH;
}

/** Avoids a folder in which the user keeps a catalog of their own. */
function defaultFetchFolder(): string {
  const catalog = join("dtds", CATALOG_NAME);
  return existsSync(catalog) && !isFetchedCatalog(catalog) ? "fetched-dtds" : "dtds";
}
