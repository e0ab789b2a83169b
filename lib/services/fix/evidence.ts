import type { NearMiss } from "../../base/messages/spelling";

/** Up to this length, a value may be a code or a unit, and then its case matters: "MW" is not "mW". */
const MAX_CODE_LENGTH = 2;
/** Longer units whose case matters: "Mbar" and "mbar", "MeV" and "meV", "Cal" and "cal". */
const UNIT = /^(?:[mM][^aeiouy]|[mM]\w[A-Z]$|[pP][A-Z]|[cCgG]al$)/;
const SWITCH = /^(?:no|on)$/i;

/**
 * Whether a name can only be a slip for its near miss. If more than the case or the prefix differs, the slip might be
 * in the schema, so the document has to use the declared name too.
 */
export function isEvidentName(written: string, miss: NearMiss | null, isUsed: (name: string) => boolean): boolean {
  if (miss?.isCertain !== true) return false;
  const [meant] = miss.names;
  // "lang", "base" and "space" are words that a vocabulary may have a use of its own for.
  if (meant.startsWith("xml:") && !written.includes(":")) return false;
  const [a, b] = [written, meant].map((name) => name.slice(name.indexOf(":") + 1).toLowerCase());
  return (
    (a === b && (written.includes(":") !== meant.includes(":") || written.toLowerCase() === meant.toLowerCase())) ||
    isUsed(meant)
  );
}

/**
 * Whether a value is a word that only has the wrong case, or its type vouches for the reading. Any other spelling may
 * be another value that was meant.
 */
export function isEvidentValue(written: string, { isCertain, isRespelling, names: [meant] }: NearMiss): boolean {
  if (isRespelling) return isCertain;
  const isWord =
    written.length > MAX_CODE_LENGTH &&
    /[aeiou]/i.test(written) &&
    ![written, meant].some((each) => UNIT.test(each) && each !== each.toUpperCase()) &&
    !/[\d/]/.test(written);
  return isCertain && (isWord || SWITCH.test(written)) && written.toLowerCase() === meant.toLowerCase();
}
