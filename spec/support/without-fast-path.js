// Loaded before anything else, this keeps the fast path from starting, as a content security policy does. Node's
// own `fetch` compiles in another way, and still works.
WebAssembly.Module = function () {
  throw new WebAssembly.CompileError("WebAssembly is forbidden");
};
