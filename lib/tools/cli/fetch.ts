import { join } from "node:path";
import { counted, describeError, printable } from "../../internal";
import { HttpClient } from "../fetch/client";
import { Downloads } from "../fetch/downloads";
import { HostGuard } from "../fetch/guard";
import { DownloadStore } from "../fetch/store";
import { UnfinishedFiles } from "../fetch/unfinished";
import { CONFIG_NAME } from "../project/bounds";
import { CATALOG_NAME } from "../project/fetched";
import { isAmong } from "../project/files";
import { listInputs } from "../project/inputs";
import { LIMITS } from "../project/options";
import { Projects } from "../project/project";
import { commandOf, shellQuote } from "../project/usage";
import type { Arguments } from "./arguments";
import { CrawlLog } from "./crawl-log";
import { Crawler } from "./crawler";
import { withDtdFlags } from "./dtd-flags";
import { packageVersion } from "./help";
import { printError, progressMeter, stdout } from "./terminal";

/** `--fetch-dtds`: downloads into `folder` the DTDs and schemas that the inputs name, and any given by web address. */
export async function fetchDtds(folder: string, args: Arguments): Promise<void> {
  const { flags } = args;
  const projects = new Projects(flags);
  const { options, values } = projects.current;
  const urls = args.paths.filter((path) => /^https?:\/\//i.test(path));
  const paths = args.paths.filter((path) => !urls.includes(path));
  const hasOnlyUrls = urls.length > 0 && paths.length === 0 && args.listed === null;
  const listed = hasOnlyUrls ? [] : listInputs(projects, { ...args, paths }).inputs;
  const inputs = listed.filter(({ options }) => !options.sources.isIncidental);
  const commandLine = withDtdFlags(args.commandLine, values, inputs);
  // The DTD of a part is named by its book.
  for (const [file, options] of new Map(inputs.map(({ options }) => [options.main, options])))
    if (file !== undefined) inputs.push({ file, options });
  const store = new DownloadStore(folder);
  const unfinished = new UnfinishedFiles(folder);
  /** Returns the number of unfinished files. Only a run that succeeds writes an empty catalog. */
  const save = (hasSucceeded: boolean): number => {
    try {
      if (hasSucceeded || !store.isEmpty) store.save();
      return unfinished.save();
    } catch (cause) {
      throw new Error(`${folder} cannot be written (${describeError(cause)})`, { cause });
    }
  };

  const showProgress = progressMeter(inputs.length, values.quiet);
  const print = (line: string): void => {
    if (!values.quiet) stdout.print(`${printable(line)}\n`);
  };
  const client = new HttpClient(new HostGuard(flags.allowHost ?? []), `xmlvet/${packageVersion()}`);
  const downloads = new Downloads(store, unfinished, client, {
    secondsPerFile: flags.fetchTimeout ?? LIMITS.fetchTimeout.default,
    totalMegabytes: flags.maxFetchSize ?? LIMITS.maxFetchSize.default,
    onRequest: (url, isRedirect): void => {
      print(isRedirect ? `  moved to ${url}` : `Fetching ${url}`);
    },
    onWait: (notice): void => {
      // The user may well interrupt a wait.
      save(false);
      printError(notice);
    },
  });
  const catalog = join(folder, CATALOG_NAME);
  const log = new CrawlLog(downloads);
  const crawler = new Crawler(downloads, log, catalog);
  try {
    for (const url of urls) await crawler.crawlUrl(url, options);
    for (const each of new Set([options, ...listed.map((input) => input.options)]))
      await crawler.crawlChosenSchema(each);
    for (const [index, input] of inputs.entries()) {
      await crawler.crawlInput(input);
      showProgress(index + 1);
    }
  } finally {
    client.close();
  }

  const hasSucceeded = log.problems.size === 0;
  const unfinishedCount = save(hasSucceeded);
  const { size } = store.added;
  const kilobytes = Math.ceil([...store.added.values()].reduce((sum, { length }) => sum + length, 0) / 1000);
  if (size > 0) print(`Fetched ${counted(size, "file")} (${kilobytes} kB) into ${folder}. Commit that folder.`);
  else if (hasSucceeded)
    print(`Fetched nothing: no DTD or schema that is named by a web address is missing from ${folder}.`);
  if ((hasSucceeded || size > 0) && !isAmong(catalog, options.sources.catalogs)) {
    const withDtds = commandLine?.withDtds ?? [];
    const next =
      urls.length > 0 || commandLine === undefined
        ? `add: ${shellQuote("--catalog", catalog)}`
        : `run: ${commandOf("--catalog", catalog, ...withDtds, ...commandLine.selecting)}`;
    const otherKey = withDtds.length > 0 || flags.dtdOptional ? ', with "dtdOptional": true' : "";
    print(`Name ${catalog} as the "catalog" in ${CONFIG_NAME}${otherKey}, or ${next}`);
  }
  if (hasSucceeded) return;

  const summary = [
    size > 0
      ? `only the DTDs and schemas that arrived whole were added to ${folder}.`
      : `no DTD or schema was added to ${folder}.`,
  ];
  if (unfinishedCount > 0)
    summary.push(`The next run goes on from the ${counted(unfinishedCount, "file")} set aside in ${unfinished.path}.`);
  if (log.hasFailedDownload)
    summary.push("To do without one, map it in a catalog of your own, or --ignore the documents that name it.");
  throw new Error(summary.join(" "));
}
