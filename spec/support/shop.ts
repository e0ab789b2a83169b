import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseSchema } from "xmlvet/xsd";
import { FIXTURES } from "./places";

const read = (name: string) => readFileSync(join(FIXTURES, "shop", name), "utf8");

/** A schema in two namespaces, with counts, `all`, wildcards, a substitution group and derived types. */
export const SHOP_FILES = { "shop.xsd": read("shop.xsd"), "common.xsd": read("common.xsd") };
export const SHOP = parseSchema(Object.entries(SHOP_FILES).map(([url, content]) => ({ url, content })));
export const ORDER = read("order.xml");

/** The order with each text of a pair replaced by the other. */
export function orderWith(...pairs: (readonly [string | RegExp, string])[]) {
  return pairs.reduce((text, [old, fresh]) => {
    const changed = text.replace(old, fresh);
    if (changed === text) throw new Error(`the order does not have ${String(old)}`);
    return changed;
  }, ORDER);
}
