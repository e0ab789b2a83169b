import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { launchBrowser } from "../support/browser";
import { run } from "../support/command";
import { folderWith, PROJECT } from "../support/places";

const FOLDER = join(PROJECT, "docs/playground");
const SERVED = "http://localhost/";
export const URL = pathToFileURL(join(FOLDER, "index.html")).href;

/** Opens the playground with empty storage for each test. An error in the page or a network request fails the test. */
export function playground() {
  let browser: Browser;
  let mishaps: string[];

  beforeAll(async () => {
    expect(run("npm", ["run", "-s", "build:playground"], { cwd: PROJECT }).status).toBe(0);
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());
  beforeEach(async () => {
    mishaps = [];
    const context = await browser.newContext({ offline: true, viewport: { width: 1280, height: 720 } });
    context.on("weberror", (error) => mishaps.push(error.error().message));
    context.on(
      "request",
      (request) => /^((file|data|blob):|http:\/\/localhost\/)/.test(request.url()) || mishaps.push(request.url()),
    );
    user.page = await context.newPage();
    await user.page.goto(URL);
    await user.verdict("library.xml: Invalid, 3 errors");
  });
  afterEach(async () => {
    await user.page.context().close();
    expect(mishaps).toEqual([]);
  });

  const user = {
    page: undefined as unknown as Page,
    texts: (selector: string) => user.page.locator(selector).allTextContents(),
    verdict: (name: string) => user.page.getByRole("heading", { name, exact: true }).waitFor(),
    press: (name: string | RegExp) => user.page.getByRole("button", { name }).click(),
    selection: () => user.page.evaluate("getSelection().toString()"),
    select: (name: string) => user.page.locator(`summary:has(b:text-is("${name}"))`).first().click(),
    show: (path: string) => user.page.locator("#tabs button").filter({ hasText: path }).first().click(),

    /** Opens the page from an HTTP URL, whose requests Playwright answers from the files. */
    async serve() {
      await user.page
        .context()
        .route(`${SERVED}**`, (route) =>
          route.fulfill({ path: join(FOLDER, route.request().url().slice(SERVED.length)) }),
        );
      await user.page.goto(`${SERVED}index.html`);
      await user.verdict("library.xml: Invalid, 3 errors");
    },

    /** Drops real files or folders on the editor, as the system would. */
    async dropPaths(files: string[]) {
      const before = await user.page.locator("#tabs button").first().elementHandle();
      const session = await user.page.context().newCDPSession(user.page);
      for (const type of ["dragEnter", "dragOver", "drop"] as const)
        await session.send("Input.dispatchDragEvent", {
          ...{ type, x: 500, y: 200 },
          data: { items: [], files, dragOperationsMask: 1 },
        });
      await before!.waitForElementState("hidden");
    },

    /** A path with a folder in it is dropped with that folder. */
    drop(files: Record<string, string | Uint8Array>) {
      const folder = folderWith(files);
      return user.dropPaths([...new Set(Object.keys(files).map((path) => join(folder, path.split("/")[0])))]);
    },

    /** Types at the end of the text, or some characters before it. */
    async typeAtEnd(text: string, back = 0) {
      await user.page.focus(".cm-content");
      await user.page.keyboard.press("Control+End");
      for (let i = 0; i < back; i++) await user.page.keyboard.press("ArrowLeft");
      await user.page.keyboard.type(text);
    },

    async download() {
      const [file] = await Promise.all([user.page.waitForEvent("download"), user.press("Download")]);
      return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
    },
  };
  return user;
}
