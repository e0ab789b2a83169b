import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { encode } from "iconv-lite";
import type { Browser, Page } from "playwright-core";
import { describeWithBrowser, launchBrowser } from "../support/browser";
import { run } from "../support/command";
import { PROJECT } from "../support/places";

describeWithBrowser("the playground", () => {
  let browser: Browser;
  let page: Page;
  let mishaps: string[];

  beforeAll(async () => {
    expect(run("npm", ["run", "-s", "build:playground"], { cwd: PROJECT }).status).toBe(0);
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  beforeEach(async () => {
    mishaps = [];
    page = await browser.newPage({ offline: true, viewport: { width: 1200, height: 640 } });
    page.on("pageerror", (error) => mishaps.push(error.message));
    page.on("request", (request) => /^(file|data):/.test(request.url()) || mishaps.push(request.url()));
    await page.goto(pathToFileURL(join(PROJECT, "docs/playground/index.html")).href);
  });
  afterEach(async () => {
    await page.close();
    expect(mishaps).toEqual([]);
  });

  const texts = (selector: string) => page.locator(selector).allTextContents();
  const verdict = (name: string) => page.getByRole("heading", { name, exact: true }).waitFor();
  const selection = () => page.evaluate("getSelection().toString()");
  const branch = (name: string) => page.locator(`summary:has(b:text-is("${name}"))`);

  async function drop(files: Record<string, string | Uint8Array>) {
    const entries = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]] as const);
    const dataTransfer = await page.evaluateHandle((entries) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of entries) transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    }, entries);
    await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
    await page.locator("#tabs").getByText(entries[0][0]).waitFor();
  }

  test("marks the faults of a document with an external DTD, and follows the typing", async () => {
    await verdict("Invalid: 3 errors");
    expect((await texts(".cm-lintRange-error")).join("")).toBe('binding="hardbak"<yearbook="emna"');
    await page.getByRole("button", { name: 'did you mean "hardback"' }).click();
    expect(await selection()).toBe('binding="hardbak"');
    await page.keyboard.insertText('binding="hardback"');
    await verdict("Invalid: 2 errors");
  });

  test("goes on after a syntax error", async () => {
    await page.getByRole("button", { name: 'did you mean "hardback"' }).click();
    await page.keyboard.insertText("binding=hardback");
    await verdict("Not well formed: 3 errors");
    expect(await page.textContent("#diagnostics")).toMatch(/needs quotes around it.*<year>.*"emna"/);
  });

  test("jumps to a declaration in another file", async () => {
    await page.getByRole("button", { name: "declared at library.dtd:15:1" }).click();
    expect(await texts("#tabs [aria-current=true]")).toEqual(["library.dtd"]);
    expect(await texts(".cm-activeLine")).toEqual(["<!ELEMENT book (title, author+, year?, note*)>"]);
  });

  test("draws the automaton of the selected element", async () => {
    await branch("shelf").click();
    await branch("book").click();
    expect(await page.getByRole("img", { name: "Automaton of book" }).getAttribute("aria-label")).toContain(
      "from 0 to 1 on title; from 1 to 2 on author; from 2 to 2 on author",
    );
    expect(await texts("#model text")).toEqual(expect.arrayContaining(["title", "author", "year", "note"]));
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  });

  test("validates dropped files in Shift_JIS", async () => {
    await drop({
      "手紙.dtd": encode('<?xml encoding="Shift_JIS"?><!ELEMENT 手紙 (#PCDATA)>', "shift_jis"),
      "letter.xml": encode(
        '<?xml version="1.0" encoding="Shift_JIS"?><!DOCTYPE 手紙 SYSTEM "手紙.dtd"><手紙>こんにちは</手紙>',
        "shift_jis",
      ),
    });
    await verdict("Valid");
    expect(await page.textContent("#tree")).toContain("こんにちは");
    expect(await page.textContent(".cm-content")).toContain("<手紙>こんにちは</手紙>");
  });

  test("finds the place in a file with CR LF, and takes a DTD that is typed in", async () => {
    await drop({ "a.xml": '<!DOCTYPE a SYSTEM "http://example.org/a.dtd">\r\n\r\n<a>\r\n<b/></a>' });
    expect(await page.textContent("#diagnostics")).toContain("drop or add a file named a.dtd");
    await page.fill("#name", "a.dtd");
    await page.keyboard.press("Enter");
    await page.keyboard.insertText("<!ELEMENT a ANY>");
    await page.getByRole("button", { name: "<b> is not declared" }).click();
    expect(await selection()).toBe("<b");
  });

  test("works by keyboard alone", async () => {
    const tabTo = async (text: string) => {
      for (let presses = 0; presses < 40; presses++) {
        await page.keyboard.press("Tab");
        if (await page.evaluate((text) => document.activeElement!.textContent.startsWith(text), text)) break;
      }
      await page.keyboard.press("Enter");
    };
    await tabTo("library.xml:11:9");
    expect(await selection()).toBe('book="emna"');
    await tabTo("shelf");
    expect(await texts("#model text")).toEqual(["book", "book"]);
  });

  test("keeps a document's text as text", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    const escaped = markup.replace("<", "&lt;");
    await drop({
      [`${markup}.xml`]: `<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST a b (c) "c">]><a b="${escaped}">${escaped}<!--${markup}--></a>`,
    });
    for (const panel of ["#tabs", "#tree", "#diagnostics"]) expect(await page.textContent(panel)).toContain(markup);
    expect(await page.locator("img[src=x]").count()).toBe(0);
  });
});
