import { dirname } from "node:path";
import { isInside } from "../../internal";
import { Exclusions } from "./exclusions";
import type { Values } from "./options";
import { configPath, Project } from "./project";

/** The projects of one run of the command. Each file goes by its nearest configuration. */
export class Projects {
  /** That of the current folder. It has the options of the whole run, such as the format. */
  readonly here: Project;
  readonly #byConfig = new Map<string | null, Project>();
  readonly #configPaths = new Map<string, string | null>();
  readonly #exclusions = new Map<Project, Exclusions>();

  constructor(readonly flags: Values) {
    this.here = this.at(".");
  }

  get all(): Project[] {
    return [...this.#byConfig.values()];
  }

  of(file: string): Project {
    return this.at(dirname(file));
  }

  /** Unlike `of`, it reads no other configuration. */
  isOf(file: string, { config }: Project): boolean {
    return this.#configPathOf(dirname(file)) === (config?.path ?? null);
  }

  exclusionsOf(project: Project): Exclusions {
    const exclusions = this.#exclusions.get(project) ?? new Exclusions(project);
    this.#exclusions.set(project, exclusions);
    return exclusions;
  }

  /** For what the user names. The project of the current folder may ignore a whole project inside it. */
  isIgnored(path: string, isFolder: boolean): boolean {
    const { here } = this;
    const folder = isFolder ? path : dirname(path);
    const nearest = this.#configPathOf(folder);
    const isInner = nearest !== null && here.config !== null && nearest !== here.config.path;
    if (isInner && isInside(nearest, here.config.folder) && this.exclusionsOf(here).isIgnored(dirname(nearest), true))
      return true;
    return this.exclusionsOf(this.at(folder)).isIgnored(path, isFolder);
  }

  /** The project of the files in a folder. */
  at(folder: string): Project {
    const path = this.#configPathOf(folder);
    const project = this.#byConfig.get(path) ?? new Project(this.flags, path);
    this.#byConfig.set(path, project);
    return project;
  }

  #configPathOf(folder: string): string | null {
    let path = this.#configPaths.get(folder);
    if (path === undefined) this.#configPaths.set(folder, (path = configPath(this.flags, folder)));
    return path;
  }
}
