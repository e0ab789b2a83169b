import { once } from "node:events";
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import type { OutgoingHttpHeaders } from "node:http";
import { join } from "node:path";
import { start } from "../../support/command";
import { folderWith } from "../../support/places";
import { A, answer, check, doc, fetch, filesIn, GREEN, redirect, type Route, serve, UNFINISHED, uses } from "./servers";

const busy =
  (status: number, headers: OutgoingHttpHeaders = {}): Route =>
  (response) =>
    response.writeHead(status, headers).end();
const STAY_AWAY = busy(429, { "retry-after": 3600 });
/** Answers with each route in turn, and then stays with the last. */
const inTurn =
  (...routes: Route[]): Route =>
  (response) =>
    answer(routes.length > 1 ? routes.shift() : routes[0], response);
const projectOf = (origin: string, ...names: string[]) =>
  folderWith(Object.fromEntries(names.map((name) => [`docs/${name}.xml`, doc(`${origin}/${name}.dtd`)])));

describe("after a failure", () => {
  test("whole DTDs are kept with the modules that they share, and the other is not in the folder", async () => {
    const { origin, host, requests } = await serve({
      "/a.dtd": uses("list.ent", "own.ent") + "%gone;",
      "/b.dtd": uses("list.ent") + A,
      "/list.ent": '<!ENTITY % gone SYSTEM "gone.ent">',
      "/own.ent": A,
    });
    const project = projectOf(origin, "a", "b");
    writeFileSync(join(project, "docs/a2.xml"), doc(`${origin}/a.dtd`));
    const { status, stdout, stderr } = await fetch(project);
    expect([status, stdout]).toEqual([2, expect.stringContaining("Fetched 2 files")]);
    expect(stderr).toMatch(
      /^.*gone.ent answered with HTTP 404 Not Found\n.*only the DTDs and schemas that arrived whole.*\n$/,
    );
    expect(requests).toEqual(["/a.dtd", "/list.ent", "/own.ent", "/gone.ent", "/b.dtd"]);
    expect(Object.keys(filesIn(join(project, "dtds", host))).sort()).toEqual(["b.dtd", "list.ent"]);
    expect(check(project).stdout).toMatch(/\[dtd-not-read\].*Checked 3 documents: 1 valid/s);
  });

  test("a DTD is whole without a general entity", async () => {
    const { origin } = await serve({ "/a.dtd": `${A}<!ENTITY e SYSTEM "e.xml">` });
    const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`, "&e;") });
    expect((await fetch(project)).status).toBe(2);
    expect(check(project).stdout.match(/\[[a-z-]+\]/g)).toEqual(["[entity-not-read]"]);
  });

  test("a DTD is kept for one document although a limit stops another", async () => {
    const { origin } = await serve({ "/a.dtd": A });
    const project = folderWith({
      "docs/a.xml": doc(`${origin}/a.dtd`, "<a><a><a/></a></a>"),
      "docs/b.xml": doc(`${origin}/a.dtd`),
    });
    expect((await fetch(project, "--max-depth", "2", "docs")).stderr).toContain("was not read to its end");
    expect(check(project)).toEqual(GREEN);
  });

  test("runs of three requests each converge, to the folder that a single run writes", async () => {
    let allowance = 0;
    const names = ["1", "2", "3", "4", "5", "6"].map((name) => `${name}.ent`);
    const routes: [string, Route][] = [
      ["/a.dtd", redirect("/v2/a.dtd")],
      ["/v2/a.dtd", A + uses(...names)],
      ...names.map((name): [string, Route] => [`/v2/${name}`, `<!ELEMENT e${name} EMPTY>`]),
    ];
    const { origin, requests } = await serve(
      Object.fromEntries(
        routes.map(([path, route]): [string, Route] => [
          path,
          (response) => answer(allowance-- > 0 ? route : STAY_AWAY, response),
        ]),
      ),
    );
    const [project, atOnce] = [projectOf(origin, "a"), projectOf(origin, "a")];
    for (const count of [2, 5]) {
      allowance = 3;
      const { status, stderr } = await fetch(project);
      expect(stderr).toMatch(new RegExp(`^.*HTTP 429.*\n.*goes on from the ${count} files.*\n$`));
      expect([status, Object.keys(filesIn(project)).sort()]).toEqual([2, [join("docs", "a.xml"), UNFINISHED]]);
    }
    allowance = Infinity;
    expect((await fetch(project)).status).toBe(0);
    expect(requests).toHaveLength(routes.length + 2);
    await fetch(atOnce);
    expect(filesIn(project)).toEqual(filesIn(atOnce));
    expect(check(project)).toEqual(GREEN);
  });

  test("a DTD that named a missing module is downloaded again, in case it has been corrected", async () => {
    const { origin, requests } = await serve({
      "/a.dtd": inTurn(uses("m.ent", "typo.ent"), uses("m.ent")),
      "/m.ent": A,
    });
    const project = projectOf(origin, "a");
    expect([(await fetch(project)).status, (await fetch(project)).status]).toEqual([2, 0]);
    expect(requests).toEqual(["/a.dtd", "/m.ent", "/typo.ent", "/a.dtd"]);
  });

  test("the unfinished files outlast an interrupted wait, and a run for another DTD", async () => {
    const { origin, requests } = await serve({
      "/a.dtd": uses("m.ent"),
      "/m.ent": inTurn(busy(429, { "retry-after": 20 }), A),
      "/b.dtd": A,
    });
    const project = projectOf(origin, "a", "b");
    const { child, ended } = start(project, ["--fetch-dtds", "dtds", "--allow-host", "127.0.0.1", "docs"]);
    await once(child.stderr, "data");
    child.kill("SIGINT");
    await ended;
    await fetch(project, "docs/b.xml");
    await fetch(project);
    expect([requests, check(project)]).toEqual([["/a.dtd", "/m.ent", "/b.dtd", "/m.ent"], GREEN]);
  });

  test("their file may be damaged, and a link in its place is not followed", async () => {
    const routes = { "/a.dtd": uses("m.ent"), "/m.ent": STAY_AWAY };
    const { origin } = await serve(routes);
    const project = folderWith({ "docs/a.xml": doc(`${origin}/a.dtd`), mine: "mine", [UNFINISHED]: "[[" });
    expect((await fetch(project)).stderr).toContain("from the 1 file");
    rmSync(join(project, UNFINISHED));
    symlinkSync("../mine", join(project, UNFINISHED));
    expect((await fetch(project)).stderr).toContain("from the 1 file");
    expect(readFileSync(join(project, "mine"), "utf8")).toBe("mine");
    writeFileSync(join(project, UNFINISHED), JSON.stringify([null, [1], ["", "file:///a.dtd", `${origin}/a.dtd`]]));
    routes["/m.ent"] = A;
    await fetch(project);
    expect([existsSync(join(project, UNFINISHED)), check(project)]).toEqual([false, GREEN]);
  });
});

describe("a busy host", () => {
  const date = "Sun, 06 Nov 1994 08:49:37 GMT";

  test("is asked again after the wait that it names, which does not count as time for the file", async () => {
    const { origin } = await serve({
      "/a.dtd": inTurn(
        busy(503, { date, "retry-after": "Sun, 06 Nov 1994 08:00:00 GMT" }),
        busy(429, { "retry-after": 1 }),
        A,
      ),
    });
    const startedAt = Date.now();
    const { status, stderr } = await fetch(projectOf(origin, "a"), "--fetch-timeout", "1", "docs");
    expect(Date.now() - startedAt).toBeGreaterThanOrEqual(1000);
    expect([status, stderr]).toEqual([
      0,
      `xmlvet: ${origin}/a.dtd answered with HTTP 503 Service Unavailable; waiting 0 s before retry 1 of 3
xmlvet: ${origin}/a.dtd answered with HTTP 429 Too Many Requests; waiting 1 s before retry 2 of 3\n`,
    ]);
  });

  test.each(["60", "Sun, 06 Nov 1994 08:50:37 GMT", "Sunday, 06-Nov-94 08:50:37 GMT", "Sun Nov  6 08:50:37 1994"])(
    "is left alone if it says Retry-After: %s, while other hosts are not",
    async (value) => {
      const { origin, requests } = await serve({ "/a.dtd": busy(503, { date, "retry-after": value }), "/b.dtd": A });
      const other = await serve({ "/c.dtd": A });
      const project = projectOf(origin, "a", "b");
      writeFileSync(join(project, "docs/c.xml"), doc(`${other.origin}/c.dtd`));
      const { status, stderr } = await fetch(project);
      expect(stderr).toMatch(/a wait of 60 s, but the limit is 20 s.*--fetch-timeout\n.*b.dtd was not requested/);
      expect([status, requests, other.requests]).toEqual([2, ["/a.dtd"], ["/c.dtd"]]);
    },
  );

  test("is left alone after three retries", async () => {
    const { origin, requests } = await serve({ "/a.dtd": busy(429, { "retry-after": 0 }), "/b.dtd": A });
    const { stderr } = await fetch(projectOf(origin, "a", "b"));
    expect([stderr.match(/waiting has not helped/g)?.length, requests]).toEqual([1, Array(4).fill("/a.dtd")]);
  });

  test("gets a wait of our own if it names none", async () => {
    const { origin } = await serve({ "/a.dtd": inTurn(busy(429, { "retry-after": "-1.5" }), A) });
    expect(await fetch(projectOf(origin, "a"))).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("waiting 1 s"),
    });
  });

  test.each<[Route, string[]]>([
    [A, ["/b.dtd", "/c.dtd"]],
    [busy(503), ["/b.dtd"]],
  ])("is given up for a bare 503 only if the next file has one too (%#)", async (second, later) => {
    const soon = busy(503, { "retry-after": 0 });
    const { origin, requests } = await serve({
      "/a.dtd": inTurn(soon, soon, soon, busy(503)),
      "/b.dtd": second,
      "/c.dtd": A,
    });
    expect([(await fetch(projectOf(origin, "a", "b", "c"))).status, requests.slice(4)]).toEqual([2, later]);
  });
});
