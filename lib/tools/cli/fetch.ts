import { join, resolve } from "node:path";
import { counted, describeError, printable } from "../../internal";
import { HttpClient } from "../fetch/client";
import { Downloads } from "../fetch/downloads";
import { DownloadStore } from "../fetch/store";
import { CONFIG_NAME } from "../project/bounds";
import { CATALOG_NAME } from "../project/fetched";
import { type Input, listInputs } from "../project/inputs";
import { LIMITS } from "../project/options";
import { Projects } from "../project/project";
import { commandOf, shellQuote } from "../project/usage";
import type { Arguments } from "./arguments";
import { Crawler } from "./crawler";
import { packageVersion } from "./help";
import { ExitCode } from "./tally";
import { printError, progressMeter, stdout } from "./terminal";

/** `--fetch-dtds`: downloads into `folder` the DTDs that the inputs name, and any given by web address. */
export async function fetchDtds(folder: string, args: Arguments): Promise<ExitCode> {
  const { flags, commandLine } = args;
  const projects = new Projects(flags);
  const project = projects.current;
  const urls = args.paths.filter((path) => /^https?:\/\//i.test(path));
  const paths = args.paths.filter((path) => !urls.includes(path));
  const hasOnlyUrls = urls.length > 0 && paths.length === 0 && args.listed === null;
  const inputs = hasOnlyUrls ? [] : withBooks(listInputs(projects, { ...args, paths }).inputs);
  const store = new DownloadStore(folder);

  const { quiet = false } = project.values;
  const showProgress = progressMeter(inputs.length, quiet);
  const print = (line: string): void => {
    if (!quiet) stdout.print(`${printable(line)}\n`);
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
  const crawler = new Crawler(downloads, isOutputCatalog);
  try {
    for (const url of urls) await crawler.crawlUrl(url, project.options);
    for (const [index, input] of inputs.entries()) {
      await crawler.crawlInput(input);
      showProgress(index + 1);
    }
  } finally {
    client.close();
  }

  if (crawler.hasFailed) {
    const advice = "To go on without a DTD, map it in a catalog of your own, or --ignore the documents that name it.";
    printError(`nothing was written to ${folder}.${crawler.hasFailedDownload ? ` ${advice}` : ""}`);
    return ExitCode.Error;
  }
  try {
    store.save();
  } catch (error) {
    printError(`${folder} cannot be written (${describeError(error)})`);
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
