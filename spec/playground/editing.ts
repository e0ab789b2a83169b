import { exhaustiveTest } from "../support/exhaustive";
import type { User } from "./page";

const DTD = `<!ELEMENT a (#PCDATA | a | b | br)*>
<!ATTLIST a id ID #IMPLIED>
<!-- ${"Bold text, which stands out from the rest. ".repeat(8)}-->
<!ELEMENT b (#PCDATA)>
<!ATTLIST b tone (dark | light) #IMPLIED to IDREF #IMPLIED>
<!ELEMENT br EMPTY>`;
const filesWith = (body: string) => ({ "a.dtd": DTD, "a.xml": `<!DOCTYPE a SYSTEM "a.dtd">\n${body}` });
const TWO_FAULTS = filesWith('<a><b x="1"/><b y="2"/></a>');

export function editingTests(user: User) {
  const { drop, verdict } = user;
  const body = async () => (await user.download()).bytes.toString().replace(/.*\n/, "");

  test("typing goes on behind a completion", async () => {
    const { keyboard } = user.page;
    await drop(filesWith('<a id="top"></a>'));
    await user.typeAtEnd("", "</a>".length);
    for (const [typed, label] of [
      ["&", "amp"],
      [" Co<", "br"],
      ['<b tone="', "dark"],
      [' to="', "top"],
      [">x</", "b"],
    ]) {
      await keyboard.insertText(typed);
      await keyboard.press("Control+Space");
      await user.choose(label);
    }
    await keyboard.type(".");
    expect(await body()).toBe('<a id="top">&amp; Co<br/><b tone="dark" to="top">x</b>.</a>');
  });

  test("a double click on a fix makes that one change, and the next click counts", async () => {
    await drop(TWO_FAULTS);
    await user.page.locator(".fix").first().dblclick();
    expect(await body()).toBe('<a><b/><b y="2"/></a>');
    await user.page.locator(".fix").first().click();
    await verdict("a.xml: Valid");
  });

  exhaustiveTest("a key that is held on a fix does not go on into the text", async () => {
    await drop(TWO_FAULTS);
    await user.page.locator(".fix").first().focus();
    for (let i = 0; i < 3; i++) await user.page.keyboard.down("Enter");
    await user.page.keyboard.up("Enter");
    expect(await body()).toBe('<a><b/><b y="2"/></a>');
  });

  describe("on a phone", () => {
    beforeEach(() => user.usePhone());

    /** Waits until there are this many elements, each with its middle on the screen and nothing over it. */
    const seeAll = (selector: string, count: number) =>
      user.page.waitForFunction(
        ([selector, count]) =>
          [...document.querySelectorAll(selector)].filter((element) => {
            const { x, y, width, height } = element.getBoundingClientRect();
            return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
          }).length === count,
        [selector, count] as const,
      );

    test("the help does not cover the completions, and a tap in the tree shows the diagram", async () => {
      await drop(filesWith(`<a><b x="" y="" z=""/>${"\n".repeat(60)}A line of some length.</a>`));
      await user.typeAtEnd("<", "</a>".length);
      // The help is for the middle item, so it can cover another whichever way it opens.
      await user.page.locator(".cm-completionLabel").first().waitFor();
      // CodeMirror ignores keys right after the list opens.
      await user.page.waitForTimeout(200);
      await user.page.keyboard.press("ArrowDown");
      await seeAll(".cm-tooltip-autocomplete li, .cm-completionInfo", 4);

      await user.page.keyboard.press("Backspace");
      await verdict("a.xml: Invalid, 3 errors");
      await user.page.locator("summary:has(b:text-is('b'))").tap();
      // Wait for the editor to scroll to the element, as that could move the page too.
      await user.page.waitForFunction("document.querySelector('.cm-scroller').scrollTop < 50");
      await seeAll("#tree [aria-current], #model svg", 2);
    });

    exhaustiveTest("a double tap on a fix makes that one change", async () => {
      await drop(TWO_FAULTS);
      // With the editor in view too, the page stays put, and the next fix comes to lie under the finger.
      await user.page.evaluate("scrollTo(0, document.getElementById('editor').offsetTop)");
      const { x, y } = (await user.page.locator(".fix").first().boundingBox())!;
      const session = await user.page.context().newCDPSession(user.page);
      const start = Date.now() / 1000;
      for (const [i, type] of (["touchStart", "touchEnd", "touchStart", "touchEnd"] as const).entries()) {
        const touchPoints = type === "touchStart" ? [{ x: x + 9, y: y + 9 }] : [];
        await session.send("Input.dispatchTouchEvent", { type, touchPoints, timestamp: start + i * 0.06 });
      }
      expect(await body()).toBe('<a><b/><b y="2"/></a>');
    });
  });
}
