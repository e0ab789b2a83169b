import type { NearMiss } from "../text/suggest";

/** Up to this length, a value may be a code or a unit, in which case counts: "MW" is not "mW", nor "Cal" "cal". */
const MAX_CODE_LENGTH = 3;
/** The same for "Mbar" and "mbar", which start with a prefix. */
const WITH_PREFIX = /^m[^aeiouy]/i;
const SWITCH = /^(?:yes|no|on|off)$/i;

/**
 * Whether a name can only be a slip for the one that it is near. Two letters may as well be swapped in the DTD, so that
 * takes a document which uses the declared name too.
 */
export function isEvidentName(written: string, miss: NearMiss | null, isUsed: (name: string) => boolean): boolean {
  if (miss?.isCertain !== true) return false;
  const [meant] = miss.names;
  const [a, b] = [written, meant].map((name: string): string => name.slice(name.indexOf(":") + 1).toLowerCase());
  return (
    (a === b && (written.includes(":") !== meant.includes(":") || written.toLowerCase() === meant.toLowerCase())) ||
    isUsed(meant)
  );
}

/** Whether a value is a word that only has the wrong case. Any other spelling may be another value that was meant. */
export function isEvidentValue(written: string, { isCertain, names: [meant] }: NearMiss): boolean {
  const isWord =
    written.length > MAX_CODE_LENGTH &&
    /[aeiouy]/i.test(written) &&
    !WITH_PREFIX.test(written) &&
    !/[\d/]/.test(written);
  return isCertain && (isWord || SWITCH.test(written)) && written.toLowerCase() === meant.toLowerCase();
}
