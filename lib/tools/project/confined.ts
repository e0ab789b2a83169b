import { basename, dirname, extname, resolve } from "node:path";
import type { EntityRequest, Resolved, Resolver } from "../../index";
import {
  contentOf,
  isInside,
  isOnOtherShare,
  isRefusal,
  leadsInto,
  plainText,
  readEntityFile,
  realPathIfAny,
  realPathToBe,
  refusal,
  type Refusal,
  requestedFile,
  startsLikeDtd,
} from "../../internal";
import {
  type Bounds,
  type BoundsFinder,
  hasDtdExtension,
  hasHiddenName,
  isHidden,
  isOpenDtdPath,
  isTooWide,
  trespassOf,
} from "./bounds";

/** A refusal of a file that is out of bounds. It has its own advice. */
interface Forbidden extends Refusal {
  readonly isForbidden: true;
}

export function isForbidden(answer: Resolved): boolean {
  return isRefusal(answer) && "isForbidden" in answer;
}

const ALLOW_WITH_ROOT = "to allow it, give --root a folder that holds both the document and that file";

/**
 * A resolver for what a stranger names: the files of the project, and DTDs anywhere. `onOwnAnswer` hears of each answer
 * for a part of a DTD that another project might not get.
 */
export function confinedResolver(bounds: Bounds, onOwnAnswer?: () => void): Resolver {
  return (request: EntityRequest): Resolved => {
    // A catalog asks without a base.
    const file = requestedFile(request, request.baseUrl === null);
    if ("refused" in file) return file;
    const real = isOnOtherShare(file.path, bounds.project) ? null : realPathToBe(file.path);
    const isDtdPart = request.kind !== "general";
    const isInProject = real !== null && trespassOf(real, bounds) === null;
    const mayRead = real !== null && (isInProject || (isDtdPart && isOpenDtdPath(real, bounds)));
    const forbid = (more: string = ""): Forbidden => {
      const advice =
        request.name === "catalog" && request.baseUrl === null ? "name it with --catalog" : ALLOW_WITH_ROOT;
      return { ...refusal(file.path, `${whyForbidden(file.path, bounds)}${more}; ${advice}`), isForbidden: true };
    };
    const answer = mayRead ? readEntityFile(real, file.url) : forbid();
    if (!isDtdPart || (isInProject && onOwnAnswer === undefined)) return answer;

    const bytes = contentOf(answer)?.content as Uint8Array | undefined;
    // A file such as go.mod has the ending of a module, and an error would show its first line.
    const isDtd = bytes === undefined || startsLikeDtd(plainText(bytes));
    if (real === null || !isDtd || !hasDtdExtension(real) || hasHiddenName(real)) onOwnAnswer?.();
    return isDtd || isInProject ? answer : forbid(", and does not start like a DTD");
  };
}

/** Whether a stranger may name the file or folder at `path`, which need not exist. */
export function isInBounds(path: string, bounds: Bounds, isDtdPart: boolean = false): boolean {
  const real = realPathToBe(path);
  return real !== null && (trespassOf(real, bounds) === null || (isDtdPart && isOpenDtdPath(real, bounds)));
}

/** The rest of a sentence that starts with the path. It goes by the path alone, so it does not tell what is there. */
export function whyForbidden(path: string, bounds: Bounds): string {
  const project = `the project ${bounds.project}`;
  const trespass = trespassOf(resolve(path), bounds);
  if (trespass === null) return `leads through a link to nothing, to a dot file, or outside ${project}`;
  if (trespass === "outside" && isTooWide(bounds.project))
    return `is not right in ${bounds.project}, which holds too much to be a project`;
  return trespass === "hidden" ? "is a dot file, or lies in a dot folder" : `is outside ${project}`;
}

/** How like its target a link out of a project has to be, to be taken for what its name says. */
export const LIKENESS = {
  extension: (link: string, target: string): boolean => extname(link) === extname(target),
  name: (link: string, target: string): boolean => basename(link) === basename(target),
  none: (): boolean => false,
};

/**
 * A shell or git names links for the user, and a stranger may have made one. Returns why the path is not to be followed
 * out of its project, or out of `roots` if there are any, as the rest of a sentence; or null.
 */
export function whyNotFollowed(
  path: string,
  finder: BoundsFinder,
  roots: readonly string[],
  isAlike: (link: string, target: string) => boolean,
): string | null {
  const real = realPathIfAny(path);
  if (real === null || real === resolve(path)) return null;
  const around = roots.length > 0 ? roots.find((root) => isInside(path, root)) : finder.markedAround(dirname(path));
  if (around === undefined) return null;
  const bounds = finder.of(around);
  const staysInside = roots.length > 0 ? leadsInto(real, roots) : trespassOf(real, bounds) === null;
  if (staysInside || (isAlike(path, real) && !isHidden(real, bounds))) return null;
  const place = roots.length > 0 ? "outside --root" : `to a dot file, or outside the project ${bounds.project}`;
  return `leads through a link ${place}; name its target, or allow it with --root`;
}
