const { execFile } = require("node:child_process");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { promisify } = require("node:util");

const PEERS = {
  xmllint: {
    command: "xmllint --noout --valid --nonet --noent",
    verdict: (status, errors) =>
      status === 0 ? "valid" : /parser error|encoding error/.test(errors) ? "not-wf" : "invalid",
    message: /(?:parser|validity|encoding) error : (.*)/,
  },
  rxp: {
    command: "rxp -V -x -o 2 -c UTF-8",
    verdict: (status) => ({ 0: "valid", 1: "not-wf", 2: "invalid" })[status] ?? "crash",
    message: /(?:Error|Warning): (.*)/,
  },
};

/** Runs the peers on 0.xml, 1.xml and so on in `folder`, from a shell, which starts processes faster than Node. */
async function askPeers(folder, count) {
  const answers = Object.entries(PEERS).map(async ([name, { command, verdict, message }]) => {
    // xmllint takes the system identifier "-" for standard input, and would wait for it.
    const script = `for i in $(seq 0 ${count - 1}); do ${command} $i.xml >$i.${name}.out 2>$i.${name}.err; echo $?; done </dev/null`;
    const env = { PATH: process.env.PATH, XML_CATALOG_FILES: "" };
    const { stdout } = await promisify(execFile)("sh", ["-c", script], { cwd: folder, env });
    const results = stdout
      .trim()
      .split("\n")
      .map((status, i) => {
        if (status === "127") throw new Error(`${name} is not installed`);
        const [output, errors] = ["out", "err"].map((kind) =>
          readFileSync(join(folder, `${i}.${name}.${kind}`), "utf8"),
        );
        const reasons = errors
          .split("\n")
          .filter((line) => verdict(+status, errors) !== "not-wf" || !/validity|Warning/.test(line));
        return { verdict: verdict(+status, errors), message: message.exec(reasons.join("\n"))?.[1] ?? "", output };
      });
    return [name, results];
  });
  return Object.fromEntries(await Promise.all(answers));
}

module.exports = { askPeers };
