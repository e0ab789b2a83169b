import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { encode } from "iconv-lite";
import { describeWithBrowser } from "../support/browser";
import { exhaustiveOnly, exhaustiveTest, sample } from "../support/exhaustive";
import { CORPUS, describeWithCorpus, FIXTURES, folderWith, PROJECT } from "../support/places";
import { editingTests } from "./editing";
import { openingTests } from "./opening";
import { playground, URL } from "./page";
import { schemaTests } from "./schemas";

const TINY = "<!DOCTYPE a [<!ELEMENT a (#PCDATA)>]>";
const declared = (name: string, body: string) =>
  `<?xml version="1.0" encoding="${name}"?>\r\n${TINY}\r\n<a>${body}</a>`;

test("the playground reaches into the library only for the list of XML files, and to choose a schema", () => {
  const folder = join(PROJECT, "docs/playground");
  const imports = readdirSync(folder)
    .filter((name) => name.endsWith(".ts") && name !== "grammar.ts")
    .flatMap((name) => readFileSync(join(folder, name), "utf8").match(/(?<=from ")(xmlvet|\.\.\/)[^"]*/g) ?? []);
  expect(new Set(imports.filter((path) => !path.includes("/fixtures/")))).toEqual(
    new Set(["xmlvet", "xmlvet/editor", "xmlvet/xsd", "../../lib/tools/project/xml-files"]),
  );
});

describeWithBrowser("the playground", () => {
  const user = playground();
  const { verdict, press, texts } = user;

  // These share this file's browser and bundle.
  describe("opening files", () => openingTests(user));
  describe("editing", () => editingTests(user));
  describe("XML Schema", () => schemaTests(user));

  describe("diagnostics", () => {
    test("are marked, and follow the typing", async () => {
      expect((await texts(".cm-lintRange-error")).join("")).toBe('binding="Hardback"<yearbook="emna"');
      await press('did you mean "hardback"');
      expect(await user.selection()).toBe('binding="Hardback"');
      await user.page.keyboard.insertText("binding=hardback");
      await verdict("library.xml: Not well formed, 3 errors");
      expect(await user.page.textContent("#diagnostics")).toMatch(/needs quotes around it.*<year>.*"emna"/);
    });

    exhaustiveTest("lead to a declaration in another file", async () => {
      await press("declared at library.dtd:15:1");
      expect(await texts("#tabs [aria-current=true]")).toEqual(["library.dtd"]);
      expect(await texts(".cm-activeLine")).toEqual(["<!ELEMENT book (title, author+, year?, note*)>"]);
    });

    exhaustiveTest("have their place in a file with CR LF, and take a DTD that is typed in", async () => {
      await user.drop({ "a.xml": '<!DOCTYPE a SYSTEM "http://example.org/a.dtd">\r\n\r\n<a>\r\n<b/></a>' });
      expect(await user.page.textContent("#diagnostics")).toContain("drop or add a file named a.dtd");
      await user.page.fill("#name", "a.dtd");
      await user.page.keyboard.press("Enter");
      await user.page.keyboard.insertText("<!ELEMENT a ANY>");
      await press("<b> is not declared");
      expect(await user.selection()).toBe("<b");
    });

    test("have quick fixes, and Fix all makes the safe ones", async () => {
      await user.drop({ "a.xml": `${TINY}\r\n<a x="1">\r\n😀 R&D &nbsp;</A>` });
      await press("Fix all");
      await verdict("a.xml: Invalid, 1 error");
      await press(/^Other fix: remove/);
      await verdict("a.xml: Valid");
      expect((await user.download()).bytes.toString()).toBe(`${TINY}\r\n<a>\r\n😀 R&amp;D &#160;</a>`);
      await user.page.focus(".cm-content");
      await user.page.keyboard.press("Control+z");
      await verdict("a.xml: Invalid, 1 error");
    });
  });

  test("completion follows the siblings, and fills in what is required", async () => {
    const { keyboard } = user.page;
    const choose = async (typed: string, labels: string[]) => {
      await keyboard.type(typed);
      await user.page.locator(".cm-completionLabel").getByText(labels[0]).waitFor();
      expect(await texts(".cm-completionLabel")).toEqual(labels);
      // CodeMirror ignores Enter right after the list opens.
      await user.page.waitForTimeout(200);
      await keyboard.press("Enter");
    };
    await user.typeAtEnd("", "</library>\n".length);
    await choose("  <", ["loan"]);
    await choose("e", ["emma"]);
    for (const value of ["7", "soon"]) {
      await keyboard.press("Tab");
      await keyboard.type(value);
    }
    expect((await user.download()).bytes.toString()).toContain('\n  <loan book="emma" card="7" due="soon"/></library>');
  });

  exhaustiveTest("each document has its own verdict, with its name", async () => {
    await user.drop({ "a.xml": `${TINY}<a/>`, "b.xml": `${TINY}<a><b/></a>`, "c.xml": "<c>" });
    expect((await texts("#tabs button")).slice(0, 3)).toEqual([
      "a.xml Valid",
      "b.xml Invalid, 1 error",
      "c.xml Not well formed, 1 error",
    ]);
    await user.show("b.xml");
    await verdict("b.xml: Invalid, 1 error");
    expect(await user.page.textContent("#diagnostics")).toContain("b.xml:1:41");
  });

  exhaustiveTest("the others follow an edit to their DTD", async () => {
    await user.page.fill("#name", "other.xml");
    await user.page.keyboard.press("Enter");
    await user.page.keyboard.insertText('<!DOCTYPE name SYSTEM "library.dtd"><name/>');
    await verdict("other.xml: Valid");
    await user.show("library.dtd");
    await user.typeAtEnd("<!ATTLIST name lang CDATA #REQUIRED>");
    for (const name of ["library.xml Invalid, 4 errors", "other.xml Invalid, 1 error"])
      await user.page.getByRole("button", { name }).waitFor();
  });

  exhaustiveTest("a document that is typed in full comes out as typed, and needs no DTD", async () => {
    const typed = '<a b="c"><d>e</d></a>';
    await user.page.fill("#name", "new.xml");
    await user.page.keyboard.press("Enter");
    await user.page.keyboard.type(typed);
    await verdict("new.xml: Well formed, without a DTD or schema");
    expect((await user.download()).bytes.toString()).toBe(typed);
  });

  exhaustiveTest("XInclude can be turned on", async () => {
    const include = '<i:include xmlns:i="http://www.w3.org/2001/XInclude" href="c.xml"/>';
    await user.drop({ "b.xml": `<!DOCTYPE a [<!ELEMENT a ANY>]><a>${include}</a>`, "c.xml": "<a/>" });
    await user.page.check("#xinclude");
    await verdict("b.xml: Valid");
  });

  exhaustiveTest("a chapter is checked in its book", async () => {
    const book = '<!DOCTYPE a [<!ELEMENT a ANY><!ENTITY e "e"><!ENTITY c SYSTEM "c.xml">]><a>&c;</a>';
    await user.drop({ "c.xml": "<a>&e;</a><a/>", "z.xml": book });
    await user.show("c.xml");
    await verdict("z.xml: Valid");
    await user.typeAtEnd("&");
    await verdict("z.xml: Not well formed, 1 error");
  });

  describe("encodings", () => {
    exhaustiveOnly(() =>
      test.each([
        ["a declaration that the bytes contradict", Buffer.from(declared("UTF-16", "é"))],
        ["bytes that are not what is declared", encode(declared("UTF-8", "café crème"), "latin1")],
      ])("%s: the fault stays after a space", async (_, bytes) => {
        await user.drop({ "a.xml": bytes });
        await verdict("a.xml: Not well formed, 1 error");
        await user.typeAtEnd(" ", "</a>".length);
        expect((await user.download()).bytes).toEqual(Buffer.concat([bytes.subarray(0, -4), Buffer.from(" </a>")]));
        await user.page.reload();
        await verdict("a.xml: Not well formed, 1 error");
        await press(/^(Fix|Likely fix): declare encoding/);
        await verdict("a.xml: Valid");
      }),
    );

    test("a file stays in Shift_JIS with CR LF, until it cannot", async () => {
      await user.drop({ "手紙.xml": encode(declared("Shift_JIS", "こんにちは"), "shift_jis") });
      await user.typeAtEnd("手紙\n", "</a>".length);
      await verdict("手紙.xml: Valid");
      const { name, bytes } = await user.download();
      expect([name, bytes]).toEqual(["手紙.xml", encode(declared("Shift_JIS", "こんにちは手紙\r\n"), "shift_jis")]);
      await user.typeAtEnd("é", "</a>".length);
      await user.page.getByText("手紙.xml is now Unicode").waitFor();
      await user.page.keyboard.press("Backspace");
      expect((await user.download()).bytes).toEqual(bytes);
      await user.typeAtEnd("é", "</a>".length);
      await verdict("手紙.xml: Not well formed, 1 error");
      await press("Fix all");
      expect((await user.download()).bytes.toString()).toBe(`\ufeff${declared("UTF-8", "こんにちは手紙\r\né")}`);
    });
  });

  describe("folders", () => {
    const MODULAR = {
      "dtd/a.dtd": '<!ENTITY % x SYSTEM "x/part.mod">%x;<!ENTITY % y SYSTEM "y/part.mod">%y;',
      "dtd/x/part.mod": "<!ELEMENT a (b)>",
      "dtd/y/part.mod": "<!ELEMENT b EMPTY>",
      "dtd/logo.png": "",
    };
    const DOCUMENT = { "a.xml": '<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a><b/></a>' };

    test.each(sample(["dropped", "chosen"], 2))(
      "a %s one opens, with modules of one name by their paths",
      async (how) => {
        await user.drop(DOCUMENT);
        if (how === "dropped") await user.drop(MODULAR);
        else await user.page.setInputFiles("#folder-picker", join(folderWith(MODULAR), "dtd"));
        await verdict("a.xml: Valid against dtd/a.dtd");
        expect((await texts("#tabs button")).filter((path) => path.startsWith("dtd/"))).toEqual(
          Object.keys(MODULAR).slice(0, 3),
        );
      },
    );

    test.each(sample(["dropped", "chosen"], 2))("a %s one gives the files that the command finds", async (how) => {
      const files = {
        "app/a.csproj": "<Project/>",
        "app/de.ts": "<!DOCTYPE TS><TS/>",
        "app/main.ts": "let a = 1 < 2;",
        "app/logo.png": "",
        "app/.hidden.xml": "<a/>",
        "app/node_modules/b/c.xml": "<c/>",
      };
      if (how === "dropped") await user.drop(files);
      else await user.page.setInputFiles("#folder-picker", join(folderWith(files), "app"));
      await user.page.waitForSelector('#tabs b:has-text("de.ts")');
      expect((await texts("#tabs b")).filter((path) => path.startsWith("app/"))).toEqual(["app/a.csproj", "app/de.ts"]);
      expect(await texts("#notice")).toEqual([
        "Left out 3 files, as hidden or not XML: .hidden.xml, logo.png, main.ts. Did not look into node_modules.",
      ]);
    });

    exhaustiveTest("a dropped one opens when the page is served, too", async () => {
      await user.serve();
      await user.drop({ ...DOCUMENT, ...MODULAR });
      await verdict("a.xml: Valid against dtd/a.dtd");
    });

    exhaustiveTest("of two DTDs of one name, neither is guessed", async () => {
      await user.drop({ ...DOCUMENT, "1/a.dtd": "<!ELEMENT a ANY>", "2/a.dtd": "<!ELEMENT a EMPTY>" });
      expect(await user.page.textContent("#diagnostics")).toContain("it may be 1/a.dtd or 2/a.dtd");
    });
  });

  describe("work", () => {
    const NOTE = "<!--mine-->";

    test("is kept over a reload right after a keystroke", async () => {
      await user.show("library.dtd");
      await user.typeAtEnd(NOTE);
      await user.page.reload();
      await verdict("library.xml: Invalid, 3 errors");
      const { name, bytes } = await user.download();
      expect([name, bytes.toString()]).toEqual(["library.dtd", expect.stringContaining(NOTE)]);
    });

    exhaustiveTest("is kept when a file of the same name is opened", async () => {
      await user.typeAtEnd(NOTE);
      await user.drop({ "library.xml": `${TINY}<a/>` });
      await verdict("library.xml: Valid");
      expect(await texts("#notice")).toEqual([
        "The files of the same names are kept, as earlier-1/library.xml and so on.",
      ]);
      await user.show("earlier-1/library.xml");
      await verdict("earlier-1/library.xml: Invalid, 3 errors");
      expect((await user.download()).bytes.toString()).toContain(NOTE);
    });

    exhaustiveTest("reaches another tab, which then does not write over it", async () => {
      await user.serve();
      const other = await user.page.context().newPage();
      await other.goto(user.page.url());
      await other.locator(".cm-lintRange").first().waitFor();
      await user.typeAtEnd(NOTE);
      await other.getByText(NOTE).first().waitFor();
      user.page = other;
      await user.typeAtEnd("<!--yours-->");
      await other.reload();
      expect((await user.download()).bytes.toString()).toContain(`${NOTE}<!--yours-->`);
    });

    exhaustiveTest("is kept with its DTD, when both are replaced", async () => {
      const pair = (name: string) => ({
        "a.xml": `<!DOCTYPE ${name} SYSTEM "http://example.org/a.dtd"><${name}/>`,
        "a.dtd": `<!ELEMENT ${name} EMPTY>`,
      });
      await user.drop(pair("one"));
      await user.drop(pair("two"));
      expect((await texts("#tabs button")).slice(0, 2)).toEqual([
        "a.xml Valid against a.dtd",
        "earlier-1/a.xml Valid against earlier-1/a.dtd",
      ]);
    });

    exhaustiveTest("is removed only after a question", async () => {
      await user.typeAtEnd(NOTE);
      user.page.once("dialog", (dialog) => dialog.dismiss());
      await press("Remove all");
      expect((await user.download()).bytes.toString()).toContain(NOTE);
      user.page.once("dialog", (dialog) => dialog.accept());
      await press("Remove all");
      await user.page.reload();
      expect((await user.download()).bytes.toString()).not.toContain(NOTE);
    });

    /** Replaces the page's stored database. */
    async function store(database) {
      await user.page.goto(URL.replace("index.html", "style.css"));
      await user.page.evaluate(async ({ version, files, settings }) => {
        await new Promise((resolve) => (indexedDB.deleteDatabase("xmlvet-playground").onsuccess = resolve));
        const opening = indexedDB.open("xmlvet-playground", version);
        opening.onupgradeneeded = () => {
          const [one, other] = ["files", "settings"].map((name) => opening.result.createObjectStore(name));
          for (const path in files) one.put(Uint8Array.from(files[path]), path);
          for (const key in settings) other.put(settings[key], key);
        };
        await new Promise((resolve) => (opening.onsuccess = resolve));
      }, database);
      await user.page.goto(URL);
    }
    const stored = JSON.parse(readFileSync(join(FIXTURES, "stored/playground-1.json"), "utf8"));

    test("that was stored in format 1 opens", async () => {
      await store(stored);
      await verdict("notes/note.xml: Valid");
      expect([...(await user.download()).bytes]).toEqual(stored.files["notes/note.xml"]);
      expect(await user.page.isChecked("#warnings")).toBe(true);
      await user.show("n.dtd");
      expect([...(await user.download()).bytes]).toEqual(stored.files["notes/n.dtd"]);
    });

    exhaustiveTest("that an earlier playground stored has the example, which makes way too", async () => {
      const bytesOf = (path: string) => [...readFileSync(join(PROJECT, path))];
      const files = {
        "library.xml": bytesOf("docs/playground/example.xml"),
        "library.dtd": bytesOf("fixtures/library/library.dtd"),
      };
      await store({ ...stored, files: { ...stored.files, ...files } });
      await verdict("notes/note.xml: Valid");
      await user.drop({ "mine.xml": '<!DOCTYPE library SYSTEM "library.dtd"><library/>' });
      expect(await user.verdicts()).toEqual(["mine.xml Needs its DTD", "notes/note.xml Valid"]);
    });

    exhaustiveTest("that was stored in a later format is left alone", async () => {
      await store({ ...stored, version: 2 });
      await user.page.getByText("A later playground has stored files here").waitFor();
      await verdict("library.xml: Invalid, 3 errors");
      expect(await user.page.evaluate("indexedDB.databases()")).toMatchObject([{ version: 2 }]);
    });
  });

  /** Returns the names in a diagram, and as `bad` the names that overflow `panel` or overlap another. */
  const survey = (panel: string) =>
    user.page.$eval(panel, (panel) => {
      const frame = panel.getBoundingClientRect();
      const names = [...panel.querySelectorAll("rect.name + text")];
      const boxes = names.map((name) => name.getBoundingClientRect());
      const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
      const isBad = (box) => box.left < frame.left || box.right > frame.right || boxes.some((b) => overlap(box, b));
      const textsOf = (some) => some.map((name) => name.textContent);
      const isWhole = boxes.every((box) => box.bottom <= frame.bottom);
      return { names: textsOf(names), bad: textsOf(names.filter((_, i) => isBad(boxes[i]))), isWhole };
    });

  test("the selected element's model is drawn", async () => {
    await user.select("shelf");
    await user.select("book");
    expect(await survey("#model")).toEqual({ names: ["title", "author", "year", "note"], bad: [], isWhole: true });
    if (!process.env.SCREENSHOT) return;
    await user.page.locator(".cm-line", { hasText: "<title>" }).click();
    await user.page.keyboard.press("End");
    await user.page.keyboard.press("Enter");
    await user.page.keyboard.press("Control+Space");
    await user.page.locator(".cm-completionLabel").waitFor();
    await user.page.waitForTimeout(400);
    await user.page.screenshot({ path: process.env.SCREENSHOT });
  });

  exhaustiveOnly(() =>
    describeWithCorpus("with JATS", () => {
      test("the model of article-meta can be read whole, at a phone's width too", async () => {
        await user.dropPaths([join(CORPUS, "dtd/jats-1.1d1"), join(CORPUS, "jats/elife00005.xml")]);
        await verdict("elife00005.xml: Valid against jats-1.1d1/JATS-archivearticle1.dtd");
        await user.select("front");
        await user.select("article-meta");
        const names = (await texts("#model p"))
          .find((text) => text.startsWith("<!"))!
          .match(/[a-z-]+/g)!
          .slice(1);
        expect(names.length).toBeGreaterThan(35);
        expect(await survey("#model")).toMatchObject({ names, bad: [] });
        await press("Enlarge");
        expect(await survey("#large-model")).toEqual({ names, bad: [], isWhole: true });
        await user.page.keyboard.press("Escape");

        await user.page.setViewportSize({ width: 360, height: 640 });
        await user.page.waitForFunction("document.querySelector('#model svg').clientWidth < 360");
        expect(await survey("#model")).toEqual({ names, bad: [], isWhole: true });
        expect(await user.page.evaluate("document.documentElement.scrollWidth")).toBe(360);
      });
    }),
  );

  exhaustiveTest("it works by keyboard alone", async () => {
    const { keyboard } = user.page;
    const tabTo = async (text: string) => {
      for (let presses = 0; presses < 40; presses++) {
        await keyboard.press("Tab");
        if (await user.page.evaluate((text) => document.activeElement!.textContent.startsWith(text), text)) break;
      }
    };
    await tabTo("library.xml Invalid");
    await keyboard.press("ArrowDown");
    expect(await texts("#shown")).toEqual(["library.dtd"]);
    await tabTo("Fix: write");
    await keyboard.press("Enter");
    await verdict("library.xml: Invalid, 2 errors");
    await tabTo("shelf");
    await keyboard.press("Enter");
    expect(await texts("#model text")).toEqual(["book"]);
  });

  test("a document's text stays text", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    const escaped = markup.replace("<", "&lt;");
    const dtd = `<!ELEMENT b ANY><!--${markup}--><!ELEMENT a ANY><!ATTLIST a b (c) "c">`;
    await user.drop({ [`${markup}.xml`]: `<!DOCTYPE a [${dtd}]><a b="${escaped}">${escaped}<!--${markup}--></a>` });
    await user.select("a");
    for (const panel of ["#tabs", "#tree", "#diagnostics", "#model"])
      expect(await user.page.textContent(panel)).toContain(markup);
    expect(await user.page.locator("img[src=x]").count()).toBe(0);
  });
});
