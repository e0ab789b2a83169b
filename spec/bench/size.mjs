import { bundleOf } from "../support/bundle.js";
import { figure, printTable } from "./measure.mjs";

const from = (names, entry = "xmlvet") => `export ${names} from "${entry}";`;
const BOTH = from("{ parse, validate }");

export function size() {
  const row = (name, program, external) => [name, figure(bundleOf(program, { format: "esm", external }).size / 1000)];
  printTable(
    "Size in a browser, in kB after gzip",
    ["A page imports", "kB"],
    [
      row("`parse`", from("{ parse }")),
      row("`parse` and `validate`", BOTH),
      // A bundler cannot drop these: XInclude is an option of `parse`, and the diagnostics of `validate` carry fixes.
      row("the same, if XInclude and the search for fixes were left out", BOTH, ["*/expand.mjs", "*/fix/advisor.mjs"]),
      row("`check`", from("{ check }")),
      row("all of `xmlvet`", from("*")),
      row("all of `xmlvet/editor`", from("*", "xmlvet/editor")),
    ],
  );
}
