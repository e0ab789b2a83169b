import { join, resolve } from "node:path";
import { counted, describeError, printable } from "../../internal";
import { HttpClient } from "../fetch/client";
import { Downloads } from "../fetch/downloads";
import { DownloadStore } from "../fetch/store";
import { CONFIG_NAME } from "../project/bounds";
import { CATALOG_NAME } from "../project/fetched";
import { type Input, listInputs, type Selection } from "../project/inputs";
import { LIMITS } from "../project/options";
import { Projects } from "../project/project";
import { commandOf, shellQuote } from "../project/usage";
import type { Arguments } from "./arguments";
import { Crawler } from "./crawler";
import { packageVersion } from "./help";
import { ExitCode } from "./tally";
import { Progress, type Terminal } from "./terminal";

/** `--fetch-dtds`: downloads into `folder` the DTDs that the inputs name, and any given by web address. */
export async function fetchDtds(
  folder: string,
  { flags, commandLine }: Arguments,
  selection: Selection,
  terminal: Terminal,
): Promise<ExitCode> {
  const projects = new Projects(flags);
  const project = projects.current;
  const urls = selection.paths.filter((path) => /^https?:\/\//i.test(path));
  const paths = selection.paths.filter((path) => !urls.includes(path));
  const hasOnlyUrls = urls.length > 0 && paths.length === 0 && selection.listed === null;
  const inputs = hasOnlyUrls ? [] : withBooks(listInputs(projects, { ...selection, paths }).inputs);
  const store = new DownloadStore(folder);

  const quiet = project.values.quiet === true;
  const progress = new Progress(quiet ? null : terminal.stderr, inputs.length);
  const print = (line: string): void => {
    progress.clear();
    if (!quiet) terminal.stdout.write(`${printable(line)}\n`).flush();
  };
  const client = new HttpClient(flags.allowHost ?? [], `xmlvet/${packageVersion()}`);
  const limits = {
    secondsPerFile: flags.fetchTimeout ?? LIMITS.fetchTimeout.default,
    totalMegabytes: flags.maxFetchSize ?? LIMITS.maxFetchSize.default,
  };
  const downloads = new Downloads(store, client, limits, (url, isRedirect) => {
    print(isRedirect ? `  moved to ${url}` : `Fetching ${url}`);
  });
  const catalog = join(folder, CATALOG_NAME);
  const isOutputCatalog = (path: string): boolean => resolve(path) === resolve(catalog);
  const crawler = new Crawler(downloads, isOutputCatalog, (problem) => {
    progress.clear();
    terminal.error(problem);
  });
  try {
    for (const url of urls) await crawler.crawlUrl(url, project.options);
    for (const [index, input] of inputs.entries()) {
      await crawler.crawlInput(input);
      progress.update(index + 1);
    }
  } finally {
    client.close();
    progress.clear();
  }

  if (crawler.hasFailed) {
    const advice = "To go on without a DTD, map it in a catalog of your own, or --ignore the documents that name it.";
    terminal.error(`nothing was written to ${folder}.${crawler.hasFailedDownload ? ` ${advice}` : ""}`);
    return ExitCode.Error;
  }
  try {
    store.save();
  } catch (error) {
    terminal.error(`${folder} cannot be written (${describeError(error)})`);
    return ExitCode.Error;
  }
  const { size } = store.added;
  print(
    size > 0
      ? `Fetched ${counted(size, "file")} (${Math.ceil(downloads.totalBytes / 1000)} kB) into ${folder}. Commit that folder.`
      : `Fetched nothing: no DTD that is named by a web address is missing from ${folder}.`,
  );
  if (!project.options.sources.catalogs.some(isOutputCatalog)) {
    const next =
      urls.length > 0 || commandLine === undefined
        ? `add: ${shellQuote("--catalog", catalog)}`
        : `run: ${commandOf("--catalog", catalog, ...commandLine.selecting)}`;
    print(`Name ${catalog} as the "catalog" in ${CONFIG_NAME}, or ${next}`);
  }
  return ExitCode.Valid;
}

/** Adds the book of each input that is a part, since the book names the DTD. */
function withBooks(inputs: readonly Input[]): Input[] {
  const books = new Map(inputs.map(({ options }) => [options.main, options]));
  return inputs.concat([...books].flatMap(([file, options]) => (file === undefined ? [] : { file, options })));
}
