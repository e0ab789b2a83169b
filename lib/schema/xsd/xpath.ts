import type { Edition } from "../../base/characters/characters";
import { isName } from "../../base/characters/names";
import { quote } from "../../base/messages/wording";
import type { Bindings } from "./bindings";
import type { NameTest, Path, XPath } from "./components";

// The subset of XPath for identity constraints (Structures, 3.11.6).

const TOKEN = /[ \t\r\n]*(\/\/?|[|@.]|::|[^ \t\r\n/|@:]+(?::[^ \t\r\n/|@:]+)?|:)/gy;

export class XPathSyntaxError extends Error {}

export interface XPathContext {
  readonly edition: Edition;
  readonly bindings: Bindings;
  /** The namespaces of a name without a prefix. */
  readonly unprefixed: readonly string[];
}

/** @throws XPathSyntaxError */
export function parseXPath(text: string, isField: boolean, context: XPathContext): XPath {
  return { text: text.trim(), paths: new XPathParser(text, isField, context).selector() };
}

class XPathParser {
  readonly #tokens: readonly string[];
  #at: number = 0;

  constructor(
    text: string,
    private readonly isField: boolean,
    private readonly context: XPathContext,
  ) {
    this.#tokens = Array.from(text.trimEnd().matchAll(TOKEN), ([, token]) => token);
  }

  /** [1] Selector ::= Path ( '|' Path )* */
  selector(): Path[] {
    const paths = [this.#path()];
    while (this.#skip("|")) paths.push(this.#path());
    if (this.#at < this.#tokens.length) this.#unexpected();
    return paths;
  }

  /**
   * [2] Path ::= ('.//')? Step ( '/' Step )*
   * [7] Path ::= ('.//')? ( Step '/' )* ( Step | '@' NameTest ), in a field
   * [3] Step ::= '.' | NameTest
   */
  #path(): Path {
    const isDeep = this.#skip(".", "//");
    const steps: NameTest[] = [];
    do {
      if (this.#skip("@") || this.#skip("attribute", "::")) {
        if (!this.isField) throw new XPathSyntaxError("a selector cannot select an attribute");
        return { isDeep, steps, attribute: this.#nameTest() };
      }
      if (this.#skip("child", "::") || !this.#skip(".")) steps.push(this.#nameTest());
    } while (this.#skip("/"));
    return { isDeep, steps, attribute: null };
  }

  /** [4] NameTest ::= QName | '*' | NCName ':' '*' */
  #nameTest(): NameTest {
    const { edition, bindings, unprefixed } = this.context;
    const token = this.#tokens.at(this.#at) ?? "";
    const colon = token.indexOf(":");
    const [prefix, local] = [colon < 0 ? null : token.slice(0, colon), token.slice(colon + 1)];
    if (!isName(prefix ?? "a", edition) || !(local === "*" || isName(local, edition))) this.#unexpected();
    this.#at++;
    if (token === "*") return { namespaces: null, local: null };
    if (prefix === null) return { namespaces: unprefixed, local };
    const namespace = bindings.lookup(prefix);
    if (namespace === undefined) throw new XPathSyntaxError(`the prefix ${quote(prefix)} is not declared`);
    return { namespaces: [namespace], local: local === "*" ? null : local };
  }

  #skip(...tokens: string[]): boolean {
    const areThere = tokens.every((token, i) => this.#tokens[this.#at + i] === token);
    if (areThere) this.#at += tokens.length;
    return areThere;
  }

  #unexpected(): never {
    const token = this.#tokens.at(this.#at);
    const problem = token === undefined ? "it ends too early" : `${quote(token)} cannot stand there`;
    throw new XPathSyntaxError(`${problem}; a path can only lead down, as in "a/b" or ".//a"`);
  }
}
