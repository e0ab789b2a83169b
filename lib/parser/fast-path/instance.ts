import { NodeBuffer } from "../../base/collections/uncleared-array";
import { BINARY } from "./binary";
import { Address, Capacity, Result } from "./layout";

/** What `assembly/host.ts` declares. */
export interface Host {
  nameId(start: number, end: number): number;
  defaultsCost(id: number): number;
  entityCost(start: number, end: number): number;
  extendWindow(): boolean;
}

/** What `assembly/index.ts` exports. */
interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly run: (
    offset: number,
    position: number,
    row: number,
    parent: number,
    levels: number,
    allowanceLeft: number,
  ) => void;
  readonly forgetNames: () => void;
  readonly checkAscii: (offset: number, count: number) => void;
  readonly findLines: (offset: number, count: number) => number;
  readonly decodeUtf8: (count: number) => number;
  readonly narrow: (offset: number, count: number) => void;
}

/** The part of the platform's API that is used. TypeScript has it only among the types of the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: { host: Host }) => { readonly exports: Exports };
};

/** The compiled fast path and views of its memory. One serves all parses, as none of them pauses inside it. */
export class FastPathInstance {
  readonly exports: Exports;
  readonly result: Int32Array;
  readonly rows: Int32Array;
  readonly units: Uint16Array;
  /** The whole memory, on a platform that has `Buffer`, which can copy a string in quickly. */
  readonly #buffer: Buffer | undefined;
  /** Answers the calls of the WebAssembly during a run. */
  host: Host | null = null;
  /** Identifies the parse whose names and window are in the memory, without keeping it alive. */
  owner: symbol | null = null;

  constructor() {
    const host = {
      nameId: (start: number, end: number): number => this.host?.nameId(start, end) ?? -1,
      defaultsCost: (id: number): number => this.host?.defaultsCost(id) ?? 0,
      entityCost: (start: number, end: number): number => this.host?.entityCost(start, end) ?? -1,
      extendWindow: (): boolean => this.host?.extendWindow() ?? false,
    };
    const bytes = NodeBuffer?.from(BINARY, "base64") ?? Uint8Array.from(atob(BINARY), (byte) => byte.charCodeAt(0));
    this.exports = new WebAssembly.Instance(new WebAssembly.Module(bytes), { host }).exports;
    const { buffer } = this.exports.memory;
    this.result = new Int32Array(buffer, Address.Result, Result.Count);
    this.rows = new Int32Array(buffer, Address.Rows, (Address.Units - Address.Rows) / Int32Array.BYTES_PER_ELEMENT);
    this.units = new Uint16Array(buffer, Address.Units, Capacity.Units);
    this.#buffer = NodeBuffer?.from(buffer, 0, Address.End);
  }

  /**
   * For text that is mostly ASCII, this takes half the time of the platform's decoder. Null for bytes that it cannot
   * decode.
   */
  decodeUtf8(bytes: Uint8Array): string | null {
    const buffer = this.#buffer;
    if (buffer === undefined || bytes.length > (Capacity.Bytes as number)) return null;
    buffer.set(bytes, Address.Units);
    const length = this.exports.decodeUtf8(bytes.length);
    if (length === bytes.length) return buffer.toString("latin1", Address.Units, Address.Units + length);
    return length < 0 ? null : buffer.toString("utf16le", Address.Rows, Address.Rows + 2 * length);
  }

  /** Puts text into the window at `offset`, and ends the window after it. */
  fill(offset: number, text: string, isAscii: boolean): void {
    if (isAscii && this.#buffer !== undefined) {
      this.#buffer.write(text, Address.Window + offset, "latin1");
      this.exports.checkAscii(offset, text.length);
      return;
    }
    if (this.#buffer !== undefined) this.#buffer.write(text, Address.Units, "utf16le");
    else for (let i = 0; i < text.length; i++) this.units[i] = text.charCodeAt(i);
    this.exports.narrow(offset, text.length);
  }
}

/** WebAssembly is little-endian, and typed arrays are as the processor is. */
const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

let instance: FastPathInstance | null | undefined;

/** Starts the fast path on first need. Null where WebAssembly or its SIMD is missing or forbidden. */
export function fastPathInstance(): FastPathInstance | null {
  if (instance === undefined) {
    try {
      instance = IS_LITTLE_ENDIAN ? new FastPathInstance() : null;
    } catch {
      instance = null;
    }
  }
  return instance;
}
