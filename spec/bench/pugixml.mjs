import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const SOURCE = fileURLToPath(new URL("pugixml.cpp", import.meta.url));
const PROGRAM = fileURLToPath(new URL("node_modules/.pugixml", import.meta.url));

function run(bytes, least) {
  const [count, time] = execFileSync(PROGRAM, [String(least)], { input: bytes, encoding: "utf8" }).split(" ");
  return { count: Number(count), time: Number(time) };
}

/** Returns a contender that times itself inside the C++ program, or null without pugixml or a C++ compiler. */
export function pugixml() {
  if (!existsSync(PROGRAM) && spawnSync("c++", ["-O2", "-o", PROGRAM, SOURCE, "-lpugixml"]).status !== 0) return null;
  return {
    note: "C++, checks little",
    time: ({ bytes }, least) => run(bytes, least).time,
    count: ({ bytes }) => run(bytes, 0).count,
  };
}
