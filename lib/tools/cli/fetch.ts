import { join, resolve } from "node:path";
import { counted, describeError, printable } from "../../internal";
import { Client } from "../fetch/client";
import { Downloads } from "../fetch/downloads";
import { Store } from "../fetch/store";
import { CONFIG_NAME } from "../project/bounds";
import { CATALOG_NAME } from "../project/fetched";
import { type Input, listInputs, type Selection } from "../project/inputs";
import { Projects } from "../project/projects";
import { FETCH_TIMEOUT, MAX_FETCH_SIZE } from "../project/run-options";
import { commandOf, quoted } from "../project/shell";
import type { Arguments } from "./arguments";
import { Crawler } from "./crawler";
import { ExitCode } from "./tally";
import { Progress, type Terminal } from "./terminal";
import { ownVersion } from "./version";

/** Downloads into `folder` the DTDs that the inputs name, and those whose web addresses are given. */
export async function fetchDtds(
  folder: string,
  args: Arguments,
  selection: Selection,
  terminal: Terminal,
): Promise<ExitCode> {
  const { allowHost = [], fetchTimeout = FETCH_TIMEOUT, maxFetchSize = MAX_FETCH_SIZE } = args.flags;
  const projects = new Projects(args.flags);
  const project = projects.here;
  const urls = selection.paths.filter((path: string): boolean => /^https?:\/\//i.test(path));
  const paths = selection.paths.filter((path: string): boolean => !urls.includes(path));
  const hasOnlyUrls = urls.length > 0 && paths.length === 0 && selection.listed === null;
  const inputs = hasOnlyUrls ? [] : withBooks(listInputs(projects, { ...selection, paths }).inputs);
  const store = new Store(folder);

  const quiet = project.values.quiet === true;
  const progress = new Progress(quiet ? null : terminal.stderr, inputs.length);
  const say = (line: string): void => {
    progress.clear();
    if (!quiet) terminal.stdout.write(`${printable(line)}\n`).flush();
  };
  const client = new Client(allowHost, `xmlvet/${ownVersion()}`);
  const limits = { seconds: fetchTimeout, megabytes: maxFetchSize };
  const downloads = new Downloads(store, client, limits, (url: string, isRedirect: boolean): void => {
    say(isRedirect ? `  moved to ${url}` : `Fetching ${url}`);
  });
  const catalog = join(folder, CATALOG_NAME);
  const isTarget = (path: string): boolean => resolve(path) === resolve(catalog);
  const crawler = new Crawler(downloads, isTarget, (problem: string): void => {
    progress.clear();
    terminal.complain(problem);
  });
  try {
    for (const url of urls) await crawler.readDtd(url, project.options);
    for (const [done, input] of inputs.entries()) {
      await crawler.readDocument(input);
      progress.update(done + 1);
    }
  } finally {
    client.close();
    progress.clear();
  }

  if (crawler.hasFailed) {
    const advice = "To go on without a DTD, map it in a catalog of your own, or --ignore the documents that name it.";
    terminal.complain(`nothing was written to ${folder}.${crawler.hasFailedDownload ? ` ${advice}` : ""}`);
    return ExitCode.Trouble;
  }
  try {
    store.save();
  } catch (error) {
    terminal.complain(`${folder} cannot be written (${describeError(error)})`);
    return ExitCode.Trouble;
  }
  const { size } = store.added;
  say(
    size > 0
      ? `Fetched ${counted(size, "file")} (${Math.ceil(downloads.bytes / 1000)} kB) into ${folder}. Commit that folder.`
      : `Fetched nothing: no DTD that is named by a web address is missing from ${folder}.`,
  );
  if (!project.options.sources.catalogs.some(isTarget)) {
    const { selecting } = args.line;
    const flag = ["--catalog", catalog];
    const next =
      urls.length > 0 || selecting === null ? `add: ${quoted(...flag)}` : `run: ${commandOf(...flag, ...selecting)}`;
    say(`Name ${catalog} as the "catalog" in ${CONFIG_NAME}, or ${next}`);
  }
  return ExitCode.Valid;
}

/** A part has the DTD of its book. */
function withBooks(inputs: readonly Input[]): Input[] {
  const books = new Map(inputs.map(({ options }: Input) => [options.main, options]));
  return inputs.concat(
    [...books].flatMap(([file, options]): Input[] => (file === undefined ? [] : [{ file, options }])),
  );
}
