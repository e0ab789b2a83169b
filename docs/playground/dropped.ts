/** A dropped file or folder, or one inside a dropped folder. */
export type DroppedItem = { readonly name: string } & (
  { readonly file: () => File | Promise<File> } | { readonly children: () => AsyncIterable<DroppedItem> }
);

type TransferItem = DataTransferItem & { getAsFileSystemHandle?: () => Promise<FileSystemHandle | null> };

/** All browsers offer the entries API, but Chromium refuses it on a `file:` page, where only handles work. */
export async function toDroppedItem(dropped: TransferItem): Promise<DroppedItem | null> {
  const [entry, file] = [dropped.webkitGetAsEntry(), dropped.getAsFile()];
  if (entry?.isDirectory !== true) return file && { name: file.name, file: () => file };
  const handle = location.protocol === "file:" ? await dropped.getAsFileSystemHandle?.().catch(() => null) : null;
  return handle == null ? fromEntry(entry) : fromHandle(handle);
}

function fromEntry(entry: FileSystemEntry): DroppedItem {
  const { name } = entry;
  if (!entry.isDirectory) return { name, file: () => new Promise((entry as FileSystemFileEntry).file.bind(entry)) };
  return {
    name,
    async *children(): AsyncGenerator<DroppedItem> {
      const reader = (entry as FileSystemDirectoryEntry).createReader();
      const next = (): Promise<FileSystemEntry[]> => new Promise(reader.readEntries.bind(reader));
      // A large folder is read in several batches.
      for (let batch = await next(); batch.length > 0; batch = await next()) yield* batch.map(fromEntry);
    },
  };
}

function fromHandle(handle: FileSystemHandle): DroppedItem {
  const { name } = handle;
  if (handle.kind === "file") return { name, file: () => (handle as FileSystemFileHandle).getFile() };
  return {
    name,
    async *children(): AsyncGenerator<DroppedItem> {
      for await (const child of (handle as FileSystemDirectoryHandle).values()) yield fromHandle(child);
    },
  };
}
