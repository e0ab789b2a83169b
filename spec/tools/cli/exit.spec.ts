import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync } from "node:fs";
import { join } from "node:path";
import { BIN, run, xmlvet } from "../../support/command";
import { folderWith } from "../../support/places";

const VALID = "<!DOCTYPE a [<!ELEMENT a EMPTY>]><a/>";
const folder = folderWith({
  ...Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`good/${i}.xml`, VALID])),
  "bad.xml": "<a>",
  "read-only": "",
});

test.each([
  ["good bad.xml", 1],
  ["--jobs 2 good bad.xml", 1],
  ["good missing.xml", 2],
  ["good", 0],
])("with nobody reading, xmlvet --format json %s exits with %i", async (line, status) => {
  const child = spawn(process.execPath, [BIN, "--format", "json", ...line.split(" ")], {
    cwd: folder,
    env: process.env,
  });
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await once(child, "exit")).toEqual([status, null]);
});

describe("where writing fails, as on a full disk", () => {
  const failing = openSync(join(folder, "read-only"), "r");

  test.each(["good", "bad.xml", "--help", "--no-such-flag"])("for both outputs, xmlvet %s exits with 2", (arg) => {
    expect(xmlvet(folder, [arg], { stdio: ["ignore", failing, failing] }).status).toBe(2);
  });

  test("for standard output, standard error says so", () => {
    expect(xmlvet(folder, ["good"], { stdio: ["ignore", failing, "pipe"] })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^xmlvet: standard output cannot be written \(EBADF/),
    });
  });
});

/** Runs the command on two threads, with a worker that claims an input and then does `deed`. */
function withWorkerThat(deed: string, ...args: string[]) {
  const claimed = JSON.stringify(join(folderWith(), "claimed"));
  const preload = `const fs = require("fs"), threads = require("worker_threads"), { add } = Atomics;
    Atomics.add = (...args) => {
      while (threads.isMainThread && !fs.existsSync(${claimed}));
      const index = add(...args);
      if (threads.isMainThread) return index;
      fs.writeFileSync(${claimed}, String(index));
      ${deed};
    };`;
  const file = join(folderWith({ "preload.js": preload }), "preload.js");
  return run(process.execPath, ["-r", file, BIN, "--jobs", "2", ...args], { cwd: folder });
}

test("what a worker claimed before it ended without a word is still checked", () => {
  expect(withWorkerThat("process.exit(0)", "bad.xml", "good")).toEqual(xmlvet(folder, ["bad.xml", "good"]));
});

test("a worker that fails ends the run with 2", () => {
  expect(withWorkerThat('throw new Error("no memory")', "good")).toMatchObject({
    status: 2,
    stderr: "xmlvet: no memory\n",
  });
});

test("a run that is left waiting for nothing exits with 2", () => {
  const preload = "process.stdin[Symbol.asyncIterator] = () => ({ next: () => new Promise(() => {}) })";
  const file = join(folderWith({ "preload.js": preload }), "preload.js");
  expect(run(process.execPath, ["-r", file, BIN, "-"], { input: VALID })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("ended before every document"),
  });
});
