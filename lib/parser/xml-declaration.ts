import { type Edition, Is } from "../base/characters/characters";
import { quote } from "../base/messages/wording";
import { eq, literal, S } from "./markup";
import type { Parser } from "./parser";
import { findingOf } from "./recovery";

/** [23] XMLDecl ::= '<?xml' VersionInfo EncodingDecl? SDDecl? S? '?>' */
export function xmlDecl(p: Parser): void {
  if (!openDeclaration(p)) return;
  const version = versionInfo(p) ?? missing(p, 'version="1.0" first in the XML declaration');
  const encoding = encodingDecl(p);
  const standalone = sdDecl(p);
  S(p);
  if (!p.eat("?>"))
    missing(p, '"?>" to end the XML declaration, which holds version, encoding and standalone in that order');
  p.xmlDeclaration = { version, encoding, standalone };
  p.minorVersion = minorOf(version);
}

/** Reads the TextDecl of the external entity that has just been entered, if it has one. */
export function startExternalEntity(p: Parser, documentMinor: number | null): void {
  try {
    textDecl(p, documentMinor);
  } catch (error) {
    const fault = findingOf(error);
    p.recovery?.inTextDecl(fault);
  }
}

/** [77] TextDecl ::= '<?xml' VersionInfo? EncodingDecl S? '?>' */
export function textDecl(p: Parser, documentMinor: number | null): void {
  if (!openDeclaration(p)) return;
  const version = versionInfo(p);
  if (version !== null && documentMinor !== null && minorOf(version) > documentMinor) {
    failAtValue(
      p,
      "unsupported-version",
      `an XML 1.${documentMinor} document cannot include an entity of version ${quote(version)}`,
      version,
    );
  }
  if (encodingDecl(p) === null)
    missing(p, 'encoding="UTF-8" or the like, which the declaration of an external entity or DTD must have');
  S(p);
  if (!p.eat("?>")) missing(p, '"?>", as the declaration of an external entity or DTD holds only version and encoding');
}

/** [24] VersionInfo ::= S 'version' Eq ("'" VersionNum "'" | '"' VersionNum '"') */
function versionInfo(p: Parser): string | null {
  const version = pseudoAttribute(p, "version");
  if (version !== null && !isVersionNum(version, p.edition))
    failAtValue(
      p,
      "unsupported-version",
      `the version ${quote(version)} is not supported; write version="1.0"`,
      version,
    );
  return version;
}

/**
 * [26] VersionNum ::= '1.' [0-9]+
 *
 * The second edition has only '1.0'.
 */
function isVersionNum(text: string, edition: Edition): boolean {
  return edition === 2 ? text === "1.0" : /^1\.[0-9]+$/.test(text);
}

/** [80] EncodingDecl ::= S 'encoding' Eq ('"' EncName '"' | "'" EncName "'" ) */
function encodingDecl(p: Parser): string | null {
  const encoding = pseudoAttribute(p, "encoding");
  if (encoding !== null && !isEncName(encoding)) {
    const message = `${quote(encoding)} is not the name of an encoding, such as "UTF-8"`;
    failAtValue(p, "invalid-xml-declaration", message, encoding);
  }
  return encoding;
}

/** [81] EncName ::= [A-Za-z] ([A-Za-z0-9._] | '-')* */
function isEncName(text: string): boolean {
  return /^[A-Za-z][A-Za-z0-9._-]*$/.test(text);
}

/** [32] SDDecl ::= S 'standalone' Eq (("'" ('yes' | 'no') "'") | ('"' ('yes' | 'no') '"')) */
function sdDecl(p: Parser): boolean | null {
  const value = pseudoAttribute(p, "standalone");
  if (value !== null && value !== "yes" && value !== "no") {
    failAtValue(p, "invalid-xml-declaration", `standalone must be "yes" or "no", not ${quote(value)}`, value);
  }
  return value === null ? null : value === "yes";
}

function openDeclaration(p: Parser): boolean {
  return p.at("<?xml") && (p.classes[p.peekAhead(5)] & Is.Name) === 0 && p.peekAhead(5) < 0x80 && p.eat("<?xml");
}

function pseudoAttribute(p: Parser, name: string): string | null {
  const start = p.pos;
  const isSpaced = S(p);
  if (!p.at(name)) {
    p.pos = start;
    return null;
  }
  if (!isSpaced) p.expected(`a space before "${name}"`, "invalid-xml-declaration");
  p.pos += name.length;
  eq(p);
  return literal(p, "a value");
}

function minorOf(version: string): number {
  return Number(version.slice("1.".length));
}

function missing(p: Parser, what: string): never {
  S(p);
  return p.expected(what, "invalid-xml-declaration");
}

function failAtValue(
  p: Parser,
  code: "unsupported-version" | "invalid-xml-declaration",
  message: string,
  value: string,
): never {
  return p.fail(code, message, p.pos - 1 - value.length, p.pos - 1);
}
