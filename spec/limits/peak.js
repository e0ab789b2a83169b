const { existsSync, readFileSync, writeSync } = require("node:fs");

const STATUS = "/proc/self/status";

/** The peak memory of this process. On Linux, maxRSS would start at the size of the parent process. */
function peakMegabytes() {
  const peak = existsSync(STATUS)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))[1]
    : process.resourceUsage().maxRSS;
  return peak / 1024;
}

// When preloaded into the command, this file writes the peak to the file descriptor PEAK_FD.
if (process.env.PEAK_FD) process.on("exit", () => writeSync(Number(process.env.PEAK_FD), String(peakMegabytes())));

module.exports = { peakMegabytes };
