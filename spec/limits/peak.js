const { existsSync, readFileSync, writeSync } = require("node:fs");

const STATUS = "/proc/self/status";

/** The most memory that this process has held. On Linux, maxRSS would start at the size of the parent process. */
function peakMegabytes() {
  const peak = existsSync(STATUS)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))[1]
    : process.resourceUsage().maxRSS;
  return peak / 1024;
}

// Preloaded into the command, it reports on that descriptor.
if (process.env.PEAK_FD) process.on("exit", () => writeSync(Number(process.env.PEAK_FD), String(peakMegabytes())));

module.exports = { peakMegabytes };
