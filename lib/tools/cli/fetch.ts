import { join } from "node:path";
import { counted, describeError, printable } from "../../internal";
import { HttpClient } from "../fetch/client";
import { Downloads } from "../fetch/downloads";
import { DownloadStore } from "../fetch/store";
import { CONFIG_NAME } from "../project/bounds";
import { CATALOG_NAME } from "../project/fetched";
import { isAmong } from "../project/files";
import { listInputs } from "../project/inputs";
import { LIMITS } from "../project/options";
import { Projects } from "../project/project";
import { commandOf, shellQuote } from "../project/usage";
import type { Arguments } from "./arguments";
import { Crawler } from "./crawler";
import { packageVersion } from "./help";
import { progressMeter, stdout } from "./terminal";

/** `--fetch-dtds`: downloads into `folder` the DTDs that the inputs name, and any given by web address. */
export async function fetchDtds(folder: string, args: Arguments): Promise<void> {
  const { flags, commandLine } = args;
  const projects = new Projects(flags);
  const { options, values } = projects.current;
  const urls = args.paths.filter((path) => /^https?:\/\//i.test(path));
  const paths = args.paths.filter((path) => !urls.includes(path));
  const hasOnlyUrls = urls.length > 0 && paths.length === 0 && args.listed === null;
  const inputs = hasOnlyUrls ? [] : [...listInputs(projects, { ...args, paths }).inputs];
  // The DTD of a part is named by its book.
  for (const [file, options] of new Map(inputs.map(({ options }) => [options.main, options])))
    if (file !== undefined) inputs.push({ file, options });
  const store = new DownloadStore(folder);

  const showProgress = progressMeter(inputs.length, values.quiet);
  const print = (line: string): void => {
    if (!values.quiet) stdout.print(`${printable(line)}\n`);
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
  const crawler = new Crawler(downloads, catalog);
  try {
    for (const url of urls) await crawler.crawlUrl(url, options);
    for (const [index, input] of inputs.entries()) {
      await crawler.crawlInput(input);
      showProgress(index + 1);
    }
  } finally {
    client.close();
  }

  if (crawler.problems.size > 0) {
    const advice = "To go on without a DTD, map it in a catalog of your own, or --ignore the documents that name it.";
    throw new Error(`nothing was written to ${folder}.${crawler.hasFailedDownload ? ` ${advice}` : ""}`);
  }
  try {
    store.save();
  } catch (cause) {
    throw new Error(`${folder} cannot be written (${describeError(cause)})`, { cause });
  }
  const { size } = store.added;
  print(
    size > 0
      ? `Fetched ${counted(size, "file")} (${Math.ceil(downloads.totalBytes / 1000)} kB) into ${folder}. Commit that folder.`
      : `Fetched nothing: no DTD that is named by a web address is missing from ${folder}.`,
  );
  if (!isAmong(catalog, options.sources.catalogs)) {
    const next =
      urls.length > 0 || commandLine === undefined
        ? `add: ${shellQuote("--catalog", catalog)}`
        : `run: ${commandOf("--catalog", catalog, ...commandLine.selecting)}`;
    print(`Name ${catalog} as the "catalog" in ${CONFIG_NAME}, or ${next}`);
  }
}
