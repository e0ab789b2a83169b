import { Is } from "../input/characters";
import { quote } from "../text/wording";
import type { XmlDeclaration } from "../tree/tree";
import { eq, literal } from "./markup";
import type { Scanner } from "./scanner";

/** [23] XMLDecl ::= '<?xml' VersionInfo EncodingDecl? SDDecl? S? '?>' */
export function xmlDecl(s: Scanner): XmlDeclaration | null {
  if (!openDeclaration(s)) return null;
  const version = versionInfo(s) ?? missing(s, 'version="1.0" first in the XML declaration');
  const encoding = encodingDecl(s);
  const standalone = sdDecl(s);
  s.skipSpace();
  if (!s.eat("?>"))
    missing(s, '"?>" to end the XML declaration, which holds version, encoding and standalone in that order');
  return { version, encoding, standalone };
}

/** [77] TextDecl ::= '<?xml' VersionInfo? EncodingDecl S? '?>' */
export function textDecl(s: Scanner, documentMinor: number | null): void {
  if (!openDeclaration(s)) return;
  const version = versionInfo(s);
  if (version !== null && documentMinor !== null && minorOf(version) > documentMinor) {
    failAtValue(
      s,
      "unsupported-version",
      `an XML 1.${documentMinor} document cannot include an entity of version ${quote(version)}`,
      version,
    );
  }
  if (encodingDecl(s) === null)
    missing(s, 'encoding="UTF-8" or the like, which the declaration of an external entity or DTD must have');
  s.skipSpace();
  if (!s.eat("?>")) missing(s, '"?>", as the declaration of an external entity or DTD holds only version and encoding');
}

/**
 * [24] VersionInfo ::= S 'version' Eq ("'" VersionNum "'" | '"' VersionNum '"')
 * [26] VersionNum  ::= '1.' [0-9]+
 */
function versionInfo(s: Scanner): string | null {
  const version = pseudoAttribute(s, "version");
  if (version !== null && !(s.edition === 2 ? version === "1.0" : /^1\.[0-9]+$/.test(version))) {
    failAtValue(
      s,
      "unsupported-version",
      `the version ${quote(version)} is not supported; write version="1.0"`,
      version,
    );
  }
  return version;
}

/**
 * [80] EncodingDecl ::= S 'encoding' Eq ('"' EncName '"' | "'" EncName "'" )
 * [81] EncName      ::= [A-Za-z] ([A-Za-z0-9._] | '-')*
 */
function encodingDecl(s: Scanner): string | null {
  const encoding = pseudoAttribute(s, "encoding");
  if (encoding !== null && !/^[A-Za-z][\w.-]*$/.test(encoding)) {
    failAtValue(
      s,
      "invalid-xml-declaration",
      `${quote(encoding)} is not the name of an encoding, such as "UTF-8"`,
      encoding,
    );
  }
  return encoding;
}

/** [32] SDDecl ::= S 'standalone' Eq (("'" ('yes' | 'no') "'") | ('"' ('yes' | 'no') '"')) */
function sdDecl(s: Scanner): boolean | null {
  const value = pseudoAttribute(s, "standalone");
  if (value !== null && value !== "yes" && value !== "no") {
    failAtValue(s, "invalid-xml-declaration", `standalone must be "yes" or "no", not ${quote(value)}`, value);
  }
  return value === null ? null : value === "yes";
}

function openDeclaration(s: Scanner): boolean {
  return s.at("<?xml") && (s.classes[s.peekAhead(5)] & Is.Name) === 0 && s.peekAhead(5) < 0x80 && s.eat("<?xml");
}

function pseudoAttribute(s: Scanner, name: string): string | null {
  const start = s.pos;
  const isSpaced = s.skipSpace();
  if (!s.at(name)) {
    s.pos = start;
    return null;
  }
  if (!isSpaced) s.expected(`a space before "${name}"`, "invalid-xml-declaration");
  s.pos += name.length;
  eq(s);
  return literal(s, "a value");
}

export function minorOf(version: string): number {
  return Number(version.slice("1.".length));
}

function missing(s: Scanner, what: string): never {
  s.skipSpace();
  return s.expected(what, "invalid-xml-declaration");
}

function failAtValue(
  s: Scanner,
  code: "unsupported-version" | "invalid-xml-declaration",
  message: string,
  value: string,
): never {
  return s.fail(code, message, s.pos - 1 - value.length, s.pos - 1);
}
