/**
 * The version of the stored format. Every later playground must be able to open each version.
 *
 * 1: the store "files" has a Uint8Array for each path, and the store "settings" has a `Settings` under "page".
 */
const VERSION = 1;
const NAME = "xmlvet-playground";
const [FILES, SETTINGS, PAGE] = ["files", "settings", "page"];

export interface Settings {
  /** The path of the file in the editor. */
  readonly shown: string;
  readonly warnings: boolean;
  readonly xinclude: boolean;
}

/** By path, the new bytes of a file, or null if it is removed. */
export type FileChanges = ReadonlyMap<string, Uint8Array | null>;

export interface StoredState {
  readonly files: Map<string, Uint8Array>;
  readonly settings: Partial<Settings>;
}

/** Stores the files in IndexedDB, and tells the other tabs of each change, so that no tab overwrites newer work. */
export class BrowserStorage {
  onChange: (changes: FileChanges) => void = () => undefined;
  readonly #channel = new BroadcastChannel(NAME);
  #database: IDBDatabase | null = null;
  #pendingWrites: number = 0;
  #hasFailedWrite: boolean = false;

  constructor(private readonly onProblem: (problem: string) => void) {
    this.#channel.onmessage = ({ data }: MessageEvent<FileChanges>) => {
      this.onChange(data);
    };
  }

  /** Whether leaving the page would lose changes. */
  get hasUnsaved(): boolean {
    return this.#pendingWrites > 0 || this.#hasFailedWrite;
  }

  async load(): Promise<StoredState> {
    try {
      const opening = indexedDB.open(NAME, VERSION);
      opening.onupgradeneeded = () => {
        for (const store of [FILES, SETTINGS]) opening.result.createObjectStore(store);
      };
      const database = await resultOf(opening);
      // Close the database, so that a later version of the page can migrate it.
      database.onversionchange = () => {
        database.close();
      };
      const transaction = database.transaction([FILES, SETTINGS]);
      const [paths, contents, settings] = await Promise.all([
        resultOf(transaction.objectStore(FILES).getAllKeys() as IDBRequest<string[]>),
        resultOf(transaction.objectStore(FILES).getAll() as IDBRequest<Uint8Array[]>),
        resultOf(transaction.objectStore(SETTINGS).get(PAGE) as IDBRequest<Settings | undefined>),
      ]);
      this.#database = database;
      return { files: new Map(paths.map((path, i) => [path, contents[i]])), settings: settings ?? {} };
    } catch (error) {
      const isLater = error instanceof DOMException && error.name === "VersionError";
      this.#reportProblem(
        isLater ? "A later playground has stored files here, which this one leaves alone" : undefined,
      );
      return { files: new Map(), settings: {} };
    }
  }

  save(changes: FileChanges): void {
    this.#channel.postMessage(changes);
    const onEnd = (isSaved: boolean): void => {
      this.#pendingWrites--;
      if (!isSaved && !this.#hasFailedWrite && this.#database !== null) this.#reportProblem();
      this.#hasFailedWrite ||= !isSaved;
    };
    this.#pendingWrites++;
    this.#write(FILES, changes, onEnd);
  }

  saveSettings(settings: Settings): void {
    this.#write(SETTINGS, new Map([[PAGE, settings]]), () => undefined);
  }

  #write(name: string, values: ReadonlyMap<string, unknown>, onEnd: (isSaved: boolean) => void): void {
    try {
      if (this.#database === null) throw new Error("there is no database");
      const transaction = this.#database.transaction(name, "readwrite");
      const store = transaction.objectStore(name);
      for (const [key, value] of values) {
        if (value === null) store.delete(key);
        else store.put(value, key);
      }
      transaction.oncomplete = transaction.onabort = ({ type }) => {
        onEnd(type === "complete");
      };
      // Commit at once, or a reload right after a keystroke could lose the write.
      transaction.commit();
    } catch {
      onEnd(false);
    }
  }

  #reportProblem(cause: string = "This browser does not keep the files"): void {
    this.onProblem(`${cause}. Download your work before you leave.`);
  }
}

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve: (result: T) => void, reject: (error: Error) => void): void => {
    request.onsuccess = () => {
      resolve(request.result);
    };
    request.onerror = () => {
      reject(request.error ?? new Error("the request failed"));
    };
  });
}
