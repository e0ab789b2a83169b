import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { EntityRequest } from "../../index";
import { isDtd, pathFromHere, pathOf, WEB_URL } from "../../internal";
import { type Bounds, hasDtdExtension, trespassOf } from "./bounds";
import { DtdFolders, namesIn } from "./dtd-folders";
import { CATALOG_NAME, isFetchedCatalog } from "./fetched";
import type { Sources } from "./run-options";
import { noLinks } from "./search";
import { type CommandLine, commandOf, quoted } from "./shell";

/** A search of the current folder for a missing DTD looks at no more files than this. */
const MAX_SEARCHED = 20_000;
/** A message gives no longer command. */
const LONGEST_COMMAND = 300;
/** A URL that every shell takes as it is, in quotes. It comes from a document. */
const PLAIN_URL = /^https?:\/\/[\w.~:/?&=+,@%[\]-]{1,250}$/;

/** Says what to do about a file that was not found: where it can, as a command to run. */
export class Remedies {
  #here: DtdFolders | null = null;

  constructor(
    private readonly sources: Sources,
    private readonly line: CommandLine,
  ) {}

  /** `url` is the request's, or what that would be on the web. */
  for(request: EntityRequest, url: string | null, isFromFetched: boolean, bounds: Bounds | undefined): string {
    const { kind } = request;
    if (kind === "general" && !isFromFetched) return "correct its path, or map it with --catalog FILE";
    if (url !== null && WEB_URL.test(url)) return this.#fetch(request, url, isFromFetched);
    if (isFromFetched) return "if you trust that DTD, copy it out of the folder and name the copy with --dtd FILE";
    const other = kind === "subset" ? "--catalog FILE or --dtd FILE" : "--catalog FILE";
    const folder = this.#folderWith(request, bounds);
    if (folder === null) {
      const advice = kind === "subset" ? "get it from its publisher, and" : "correct its path, or";
      return `${advice} supply it with --dtd-folder DIR, ${other}`;
    }
    const command = this.line.all && commandOf("--dtd-folder", folder, ...this.line.all);
    const action = fits(command) ? `run: ${command}` : `add: ${quoted("--dtd-folder", folder)}`;
    return `${folder} has a file of that name, so map it with --catalog FILE, or ${action}`;
  }

  #fetch({ kind, baseUrl, authors }: EntityRequest, url: string, isFromFetched: boolean): string {
    const { catalogs, roots, xinclude } = this.sources;
    const { selecting } = this.line;
    const used = catalogs.find(isFetchedCatalog);
    const folder = used === undefined ? freeFolder() : dirname(used);
    // While it fetches, xmlvet reads the documents and no other local file, so it may not come to this one.
    const isInDocument =
      kind === "general" || (!xinclude && !isFromFetched && (kind === "subset" || authors?.[0] === null));
    const forAll = selecting && commandOf("--fetch-dtds", folder, ...selecting);
    // A DTD that is named is read, so that one command brings all its modules.
    const referrer = kind === "parameter" && !isFromFetched && roots.length === 0 ? pathOf(baseUrl ?? "") : null;
    const driver = referrer !== null && isDtd(referrer) ? [pathFromHere(referrer).replace(/^-/, "./-")] : [];
    const forOne = PLAIN_URL.test(url) ? commandOf("--fetch-dtds", folder, ...driver, url) : null;
    const command = isInDocument && fits(forAll) ? forAll : (forOne ?? `${commandOf("--fetch-dtds", folder)} URL`);
    const catalog = quoted("--catalog", join(folder, CATALOG_NAME));
    return `${used === undefined ? `check with ${catalog}, after you` : "to add it,"} run: ${command}`;
  }

  /** With `--root`, the files around are a stranger's. */
  #folderWith(request: EntityRequest, bounds: Bounds | undefined): string | null {
    if (bounds === undefined || this.sources.roots.length > 0 || namesIn(request.systemId)[0] === "") return null;
    this.#here ??= new DtdFolders(["."], { most: MAX_SEARCHED, whyNotLink: noLinks });
    const mayKnow = (file: string): boolean => hasDtdExtension(file) || trespassOf(file, bounds) === null;
    const candidates = this.#here.candidatesFor(request, mayKnow);
    const [only] = candidates;
    return candidates.length === 1 && only.file !== pathOf(request.url ?? "") ? pathFromHere(dirname(only.file)) : null;
  }
}

function fits(command: string | null): command is string {
  return command !== null && command.length <= LONGEST_COMMAND;
}

/** One that has no catalog of the user's own. */
function freeFolder(): string {
  const catalog = join("dtds", CATALOG_NAME);
  return existsSync(catalog) && !isFetchedCatalog(catalog) ? "fetched-dtds" : "dtds";
}
