import assert from "node:assert/strict";
import { edit, parse, xml } from "../../dist/index.js";
import { printTable, race, ratio, sampler, times, withSpread } from "./measure.mjs";

const setAttribute = (editor, item, i) => editor.setAttribute(item, "id", `new-${i}`);
const setText = (editor, item, i) => editor.replaceChildren(item, `${i} < ${i + 1}`);
const add = (editor, item, i) => editor.after(item, xml`<note n="${i}">new</note>`);
const remove = (editor, item) => editor.remove(item);

const CHANGES = {
  "set an attribute": setAttribute,
  "replace a text": setText,
  "add an element on a line": add,
  "remove an element with its line": remove,
  "these four in turn": (editor, item, i) => [setAttribute, setText, add, remove][i % 4](editor, item, i),
  "append to one element": (editor, item, i) => editor.append(item.parentNode, xml`<item id="${i}"/>`),
};

/** Returns the work to time: changing `count` elements from last to first, and `toBytes`. Parsing is not included. */
function work(change, count) {
  const lines = Array.from({ length: count }, (_, i) => `  <item id="i${i}">text ${i}</item>\n`);
  const source = `<list>\n${lines.join("")}</list>\n`;
  const document = parse(source);
  const items = document.documentElement.children.toReversed();
  const run = () => {
    const editor = edit(document);
    items.forEach((item, i) => change(editor, item, i));
    return editor.toBytes();
  };
  assert.ok(!Buffer.from(source).equals(run()));
  return run;
}

export async function editing() {
  const rows = [];
  for (const [name, change] of Object.entries(CHANGES)) {
    const contenders = { small: sampler(work(change, 1e4)), large: sampler(work(change, 1e5)) };
    const { small, large } = await race(contenders, { rounds: 11, least: 300 });
    rows.push([name, withSpread(small.time, small), withSpread(large.time, large), times(ratio(large, small))]);
  }
  printTable("Edit each element of a list and write it, in ms", ["", "10,000 edits", "100,000 edits", "ratio"], rows);
}
