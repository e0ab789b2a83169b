import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { describeIf } from "./places";

const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH?.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find((path) => existsSync(path));
const OFFLINE_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export function describeWithBrowser(title: string, define: () => void) {
  describeIf(executablePath !== undefined, "there is no chromium on the PATH; set CHROMIUM", title, define);
}

export function launchBrowser() {
  return chromium.launch({ executablePath, args: OFFLINE_FLAGS });
}
