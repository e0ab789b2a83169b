// Compiles ./assembly, and writes the result into ./binary.ts.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";

/** `Address.End`, in pages of 64 KiB. */
const PAGES = "13";

let binary;
const { error } = await asc.main(
  [
    ...["assembly/index.ts", "--baseDir", fileURLToPath(new URL(".", import.meta.url)), "--outFile", "fast-path.wasm"],
    ...["--runtime", "stub", "--enable", "simd", "--initialMemory", PAGES, "--maximumMemory", PAGES],
    ...["--optimizeLevel", "3", "--shrinkLevel", "0", "--noAssert"],
    // It warns of vectors in any exported function, but those are exported only to the other files.
    ...["--disableWarning", "112"],
  ],
  { stderr: process.stderr, writeFile: (_, contents) => void (binary = contents) },
);
if (error) throw error;

// V8 does not inline within WebAssembly, and asc only inlines the very smallest functions.
const fastPath = binaryen.readBinary(binary);
fastPath.setFeatures(
  binaryen.Features.SIMD128 |
    binaryen.Features.BulkMemory |
    binaryen.Features.BulkMemoryOpt |
    binaryen.Features.SignExt,
);
binaryen.setAlwaysInlineMaxSize(2000);
binaryen.setOptimizeLevel(3);
binaryen.setShrinkLevel(0);
fastPath.optimize();

const source = `// Made by build.mjs.\nexport const BINARY: string = "${Buffer.from(fastPath.emitBinary()).toString("base64")}";\n`;
writeFileSync(new URL("binary.ts", import.meta.url), source);
