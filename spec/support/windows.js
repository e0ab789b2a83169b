// Preload this file to make xmlvet see Windows paths and URLs. Drives and hosts are lower-case folders under
// WINDOWS_DISKS, where each path that is accessed is also logged.
const fs = require("node:fs");
const Module = require("node:module");
const { join, win32 } = require("node:path");
const url = require("node:url");

const { WINDOWS_DISKS, WINDOWS_CWD } = process.env;
const resolve = (...paths) => win32.resolve(WINDOWS_CWD, ...paths);
const path = { ...win32, resolve, relative: (from, to) => win32.relative(resolve(from), resolve(to)) };

function onDisk(given) {
  if (typeof given === "number") return given;
  fs.appendFileSync(join(WINDOWS_DISKS, "log"), `${resolve(given)}\n`);
  return join(WINDOWS_DISKS, resolve(given).toLowerCase().replace(":", "").replaceAll("\\", "/"));
}

const NAMES = ["existsSync", "lstatSync", "openSync", "readdirSync", "readFileSync", "readlinkSync", "statSync"];
const files = {
  ...fs,
  ...Object.fromEntries(NAMES.map((name) => [name, (given, ...rest) => fs[name](onDisk(given), ...rest)])),
};
files.realpathSync = { native: (given) => (fs.statSync(onDisk(given)), resolve(given).toUpperCase()) };

const urls = {
  // Like Node's own function, this recognises a network share only at the start of the path.
  pathToFileURL: (given) =>
    url.pathToFileURL(given.startsWith("\\\\") ? given : resolve(given).replace(/^\\\\/, "//"), { windows: true }),
  fileURLToPath: (given) => url.fileURLToPath(given, { windows: true }),
};

const MODULES = { "node:fs": files, "node:path": path, "node:url": urls };
const load = Module._load;
Module._load = (name, parent, ...rest) =>
  (/[\\/]dist[\\/]/.test(parent?.filename) && MODULES[name]) || load(name, parent, ...rest);
