import { classesOf, type Edition, Is, isSurrogatePair } from "./characters";
import { Unit } from "./units";

/** Whether a surrogate pair is in [#x10000-#xEFFFF], which the fifth edition allows anywhere in a name. */
export function isNamePair(high: number, low: number, edition: Edition): boolean {
  return edition === 5 && high < 0xdb80 && isSurrogatePair(high, low);
}

/** Returns the end of the run of name characters that begins at `start`. */
export function nmtokenEnd(text: string, start: number, edition: Edition): number {
  const classes = classesOf(edition);
  let end = start;
  while (end < text.length) {
    const unit = text.charCodeAt(end);
    if ((classes[unit] & Is.Name) !== 0) end++;
    else if (unit >= Unit.FirstSurrogate && isNamePair(unit, text.charCodeAt(end + 1), edition)) end += 2;
    else break;
  }
  return end;
}

/** Whether the name character at `start` may be the first of a name. */
export function startsName(text: string, start: number, edition: Edition): boolean {
  return (classesOf(edition)[text.charCodeAt(start)] & (Is.Name | Is.NameStart)) !== Is.Name;
}

/** [7] Nmtoken ::= (NameChar)+ */
export function isNmtoken(text: string, edition: Edition): boolean {
  return text !== "" && nmtokenEnd(text, 0, edition) === text.length;
}

/** [5] Name ::= NameStartChar (NameChar)* */
export function isName(text: string, edition: Edition): boolean {
  return isNmtoken(text, edition) && startsName(text, 0, edition);
}

/** [6] Names ::= Name (#x20 Name)* */
export function isNames(text: string, edition: Edition): boolean {
  if (!isNmtokens(text, edition)) return false;
  let start = 0;
  while (startsName(text, start, edition)) {
    start = text.indexOf(" ", start) + 1;
    if (start === 0) return true;
  }
  return false;
}

/** [8] Nmtokens ::= Nmtoken (#x20 Nmtoken)* */
export function isNmtokens(text: string, edition: Edition): boolean {
  for (let start = 0, end: number; ; start = end + 1) {
    end = nmtokenEnd(text, start, edition);
    if (end === start || end === text.length) return end > start;
    if (text.charCodeAt(end) !== Unit.Space) return false;
  }
}

/** QName ::= (NCName ':')? NCName, for a text that is known to be a Name */
export function isQualifiedName(name: string, edition: Edition): boolean {
  const colon = name.indexOf(":");
  return colon < 0 || (colon > 0 && colon === name.lastIndexOf(":") && isName(name.slice(colon + 1), edition));
}
