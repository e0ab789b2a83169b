import { exhaustiveTest } from "../support/exhaustive";
import { folderWith } from "../support/places";
import type { User } from "./page";

/** A document and its DTD, which fits no other. */
const memo = (name: string, location = "memo.dtd") => `<!DOCTYPE ${name} SYSTEM "${location}"><${name}/>`;
const dtd = (name: string) => `<!ELEMENT ${name} EMPTY>`;
const ON_THE_WEB = "http://example.org/memo.dtd";

export function openingTests(user: User) {
  const { drop, texts, verdict, verdicts } = user;

  describe("a second DTD of one name", () => {
    test("leaves the first pair valid, also after a reload", async () => {
      await drop({ "a.xml": memo("a"), "memo.dtd": dtd("a") });
      await drop({ "b.xml": memo("b"), "memo.dtd": dtd("b") });
      expect(await texts("#notice")).toEqual([
        "Open documents use another memo.dtd, so the new files are in opened-2/.",
      ]);
      await user.page.reload();
      await verdict("opened-2/b.xml: Valid");
      expect(await verdicts()).toEqual(["a.xml Valid", "opened-2/b.xml Valid"]);
    });

    exhaustiveTest("is not mistaken for the first, if both are found by name", async () => {
      await drop({ "one/a.xml": memo("a", ON_THE_WEB), "one/memo.dtd": dtd("a") });
      // The request for the DTD is the same, so a shared cache would answer it with the first.
      await drop({ "two/a.xml": memo("a", ON_THE_WEB), "two/memo.dtd": "<!ELEMENT a (a)>" });
      expect(await verdicts()).toEqual([
        "one/a.xml Valid against one/memo.dtd",
        "two/a.xml Invalid, 1 error against two/memo.dtd",
      ]);
    });

    exhaustiveTest("may come in a folder of another name", async () => {
      await drop({ "a.xml": memo("a"), "one/memo.dtd": dtd("a") });
      await drop({ "b.xml": memo("b"), "two/memo.dtd": dtd("b") });
      expect(await verdicts()).toEqual([
        "a.xml Valid against one/memo.dtd",
        "opened-2/b.xml Valid against opened-2/two/memo.dtd",
      ]);
    });

    exhaustiveTest("may follow its document, and be updated there", async () => {
      await drop({ "a.xml": memo("a"), "memo.dtd": dtd("a") });
      await drop({ "b.xml": memo("b") });
      await drop({ "memo.dtd": dtd("b") });
      expect(await verdicts()).toEqual(["a.xml Valid", "opened-2/b.xml Valid"]);
      await drop({ "memo.dtd": "<!ELEMENT b (b)>" });
      expect(await verdicts()).toEqual(["a.xml Valid", "opened-2/b.xml Invalid, 1 error"]);
    });

    exhaustiveTest("replaces the first if it comes alone, and the first is kept", async () => {
      await drop({ "a.xml": memo("a"), "memo.dtd": dtd("a") });
      await drop({ "memo.dtd": "<!ELEMENT a (a)>" });
      await verdict("a.xml: Invalid, 1 error");
      await user.show("earlier-1/memo.dtd");
      expect((await user.download()).bytes.toString()).toBe(dtd("a"));
    });

    exhaustiveTest("may be that of a second catalog", async () => {
      const project = (name: string) => ({
        [`${name}/doc.xml`]: memo(name, ON_THE_WEB),
        [`${name}/${name}.dtd`]: dtd(name),
        [`${name}/catalog.xml`]: `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
          <system systemId="${ON_THE_WEB}" uri="${name}.dtd"/></catalog>`,
      });
      await drop({ ...project("a"), ...project("b") });
      expect(await verdicts()).toEqual(["a/doc.xml Valid against a/a.dtd", "b/doc.xml Valid against b/b.dtd"]);
    });
  });

  test("an article is shown, and not an example in its DTD's folder", async () => {
    const folder = { "dtd/memo.dtd": dtd("a"), "dtd/about.xml": memo("a"), "dtd/docs/changes.xml": memo("a") };
    await drop({ ...folder, "texts/2027/z.xml": memo("z") });
    expect(await texts("#shown")).toEqual(["texts/2027/z.xml"]);
  });

  exhaustiveTest("a DTD without a document is shown by its main file, and is not called valid", async () => {
    await drop({ "dtd/a.mod": dtd("a"), "dtd/main.dtd": dtd("b") });
    await verdict("dtd/main.dtd: A DTD without errors");
    await user.show("a.mod");
    await verdict("dtd/a.mod: A well-formed part of a DTD");
  });

  test("the verdict names a DTD that is not where the document says, and a note a module", async () => {
    const main = '<!ENTITY % m SYSTEM "new/a.mod">%m;';
    await drop({ "a.xml": memo("a", "v2/memo.dtd"), "v1/memo.dtd": main, "v1/old/a.mod": dtd("a") });
    await verdict("a.xml: Valid against v1/memo.dtd");
    expect(await texts("#diagnostics li")).toEqual([
      "v2/memo.dtd is not open, so v1/memo.dtd was used.",
      "v1/new/a.mod is not open, so v1/old/a.mod was used.",
    ]);
  });

  test("a document asks for each file that it needs, and does not take the example's DTD", async () => {
    const text = '<!DOCTYPE library SYSTEM "library.dtd" [<!ENTITY c SYSTEM "c.txt">]><library>&c;</library>';
    await drop({ "mine.xml": text });
    await verdict("mine.xml: Needs its DTD");
    await drop({ "library.dtd": '<!ENTITY % m SYSTEM "a.mod">%m;' });
    await verdict("mine.xml: Needs more of its DTD");
    await drop({ "a.mod": "<!ELEMENT library (#PCDATA)>" });
    await verdict("mine.xml: Needs another file");
    await drop({ "c.txt": "text" });
    await verdict("mine.xml: Valid");
  });

  exhaustiveTest("an edited example is kept when it makes way", async () => {
    await user.show("library.dtd");
    await user.typeAtEnd("<!ATTLIST name lang CDATA #REQUIRED>");
    await drop({ "mine.xml": memo("library", "library.dtd") });
    expect(await verdicts()).toEqual(["earlier-1/library.xml Invalid, 4 errors", "mine.xml Needs its DTD"]);
  });

  exhaustiveTest("a DOCTYPE that declares no element is no DTD", async () => {
    await drop({
      "a.ts": "<!DOCTYPE TS><TS><context/></TS>",
      "b.xml": '<!DOCTYPE b [<!ENTITY e "e">]><b>&e;</b>',
      "c.xhtml": '<!DOCTYPE html SYSTEM "about:legacy-compat"><html/>',
      "d.xml": "<!DOCTYPE d><d><e></d>",
    });
    expect(await verdicts()).toEqual([
      ...["a.ts", "b.xml", "c.xhtml"].map((name) => `${name} Well formed, without a DTD or schema`),
      "d.xml Not well formed, 1 error",
    ]);
  });

  test("the warning that saving has failed outlasts other messages", async () => {
    await user.page.evaluate(() => {
      IDBObjectStore.prototype.put = () => {
        throw new DOMException("full", "QuotaExceededError");
      };
    });
    await user.typeAtEnd(" ");
    const warning = user.page.getByText("Download your work before you leave.");
    await warning.waitFor();
    await drop({ "a/a.xml": "<a/>", "a/a.png": "" });
    expect(await user.page.textContent("#notice")).toContain("Left out 1 file");
    expect(await warning.isVisible()).toBe(true);
  });

  test("200 files are checked in steps, between which the page answers", async () => {
    const files = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`${i + 100}.xml`, memo("a")]));
    // The clock runs fast, so that the steps are short on any machine. A user picks a file after the third.
    const seen = await user.page.evaluateHandle(() => {
      let now = 0;
      performance.now = () => (now += 2);
      const seen: string[] = [];
      for (const id of ["reading", "checking"])
        new MutationObserver(() => {
          const label = document.getElementById(id)!;
          seen.push(`${document.getElementById("shown")!.textContent} ${label.textContent.trim()}`);
          if (seen.filter((each) => each.includes("Checked")).length === 3)
            setTimeout(() => document.querySelectorAll<HTMLElement>("#tabs button")[199].click());
        }).observe(document.getElementById(`${id}-count`)!, { childList: true });
      return seen;
    });
    await user.dropPaths([folderWith({ ...files, "memo.dtd": dtd("a") })]);
    expect((await verdicts()).filter((each) => each.endsWith(" Valid"))).toHaveLength(200);
    expect(await seen.jsonValue()).toEqual(
      expect.arrayContaining([
        "library.xml Reading files: 100 of 201",
        expect.stringMatching(/100\.xml Checked 1 of 200$/),
        expect.stringMatching(/299\.xml Checked \d\d of 200$/),
      ]),
    );
  });
}
