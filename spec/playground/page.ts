import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { launchBrowser } from "../support/browser";
import { run } from "../support/command";
import { folderWith, PROJECT } from "../support/places";

const FOLDER = join(PROJECT, "docs/playground");
const SERVED = "http://localhost/";
const DESKTOP = { viewport: { width: 1280, height: 720 } };
const PHONE = { viewport: { width: 375, height: 667 }, isMobile: true, hasTouch: true };
export const URL = pathToFileURL(join(FOLDER, "index.html")).href;

export type User = ReturnType<typeof playground>;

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
    await start(DESKTOP);
  });
  afterEach(async () => {
    await user.page.context().close();
    expect(mishaps).toEqual([]);
  });

  async function start(device: BrowserContextOptions) {
    const context = await browser.newContext({ offline: true, ...device });
    context.on("weberror", (error) => mishaps.push(error.error().message));
    context.on(
      "request",
      (request) => /^((file|data|blob):|http:\/\/localhost\/)/.test(request.url()) || mishaps.push(request.url()),
    );
    user.page = await context.newPage();
    await user.page.goto(URL);
    await user.verdict("library.xml: Invalid, 3 errors");
  }

  const user = {
    page: undefined as unknown as Page,
    texts: (selector: string) => user.page.locator(selector).allTextContents(),
    verdict: (name: string) => user.page.getByRole("heading", { name, exact: true }).waitFor(),
    press: (name: string | RegExp) => user.page.getByRole("button", { name }).click(),
    selection: () => user.page.evaluate("getSelection().toString()"),
    select: (name: string) => user.page.locator(`summary:has(b:text-is("${name}"))`).first().click(),
    show: (path: string) => user.page.locator("#tabs button").filter({ hasText: path }).first().click(),

    /** The documents in the list of files, each with its verdict, once all are checked. */
    async verdicts() {
      await user.page.locator("#checking").waitFor({ state: "hidden" });
      return user.texts("#tabs button:has(> span)");
    },

    async usePhone() {
      await user.page.context().close();
      await start(PHONE);
    },

    /** Takes an item from the list of completions, which has to be open or about to open. */
    async choose(label: string) {
      await user.page.locator(".cm-completionLabel").getByText(label, { exact: true }).click();
    },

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
      const reading = await user.page.evaluateHandle(() => {
        const label = document.getElementById("reading")!;
        // The page shows the files in the task after that in which it has read them.
        const done = new Promise((resolve) =>
          new MutationObserver(() => label.hidden && setTimeout(resolve)).observe(label, { attributes: true }),
        );
        return { done };
      });
      const session = await user.page.context().newCDPSession(user.page);
      for (const type of ["dragEnter", "dragOver", "drop"] as const)
        await session.send("Input.dispatchDragEvent", {
          ...{ type, x: 300, y: 400 },
          data: { items: [], files, dragOperationsMask: 1 },
        });
      await reading.evaluate(({ done }) => done);
      await user.page.locator("#checking").waitFor({ state: "hidden" });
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
