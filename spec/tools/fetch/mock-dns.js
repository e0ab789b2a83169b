// Preloaded into the command, so that no test asks a real name server or connects to another machine.
const dns = require("node:dns");

const notFound = (name) => Object.assign(new Error(`getaddrinfo ENOTFOUND ${name}`), { code: "ENOTFOUND" });
const LOOPBACK = { address: "127.0.0.1", family: 4 };

// Connections use this one.
dns.lookup = (name, options, callback) => process.nextTick(callback, notFound(name));

// Only the check before a request to a proxy uses this one.
dns.promises.lookup = async (name) => {
  if (name === "public.test") return [{ address: "11.0.0.1", family: 4 }];
  if (name === "private.test") return [{ address: "11.0.0.1", family: 4 }, LOOPBACK];
  if (name === "silent.test") return new Promise((resolve) => setTimeout(resolve, 2500, [LOOPBACK]));
  throw notFound(name);
};
