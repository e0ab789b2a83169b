// Preload this file to keep the fast path from starting, as a content security policy would. Node's `fetch`
// compiles its WebAssembly through another API, and still works.
WebAssembly.Module = function () {
  throw new WebAssembly.CompileError("WebAssembly is forbidden");
};

// Child processes inherit the ban.
process.env.NODE_OPTIONS = `--require ${JSON.stringify(__filename)}`;
