import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect, createServer as createSilentServer, type Socket } from "node:net";
import { join } from "node:path";
import { run, start } from "../../support/command";
import { exhaustiveTest } from "../../support/exhaustive";
import { folderWith } from "../../support/places";
import { A, listen, redirect, type Route, serve } from "./servers";

const keys = folderWith();
const CERTIFICATE = join(keys, "cert.pem");
const secureServer = () =>
  createSecureServer({ key: readFileSync(join(keys, "key.pem")), cert: readFileSync(CERTIFICATE) });

beforeAll(() => {
  const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem
    -subj /CN=test -addext subjectAltName=DNS:dtd.test,IP:127.0.0.1`;
  expect(run("openssl", args.split(/\s+/), { cwd: keys }).status).toBe(0);
});

const fetchWith = (env: NodeJS.ProcessEnv, ...args: string[]) =>
  start(folderWith(), ["--fetch-dtds", "dtds", ...args], {
    NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, "mock-dns.js"))}`,
    ...env,
  }).ended;

/** A proxy that answers plain requests from `routes`. Each tunnel leads to one local port, or gets a status line. */
async function proxy(routes: Record<string, Route>, tunnel: number | string = "403 No", server = createServer()) {
  const { port, requests } = await serve(routes, server);
  const logins: string[] = [];
  for (const event of ["request", "connect"])
    server.on(event, ({ headers }: IncomingMessage) =>
      logins.push(atob(headers["proxy-authorization"]?.slice(6) ?? "")),
    );
  server.on("connect", ({ url }, socket: Socket) => {
    requests.push(url!);
    socket.on("error", () => undefined);
    if (typeof tunnel === "string") return void socket.end(`HTTP/1.1 ${tunnel}\r\n\r\n`);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    socket.pipe(connect(tunnel, "127.0.0.1").on("error", () => undefined)).pipe(socket);
  });
  return { address: `127.0.0.1:${port}`, requests, logins };
}

test("each scheme has its proxy, with a password that is never printed, and names need not resolve", async () => {
  const origin = await serve({ "/a.dtd": A }, secureServer());
  const plain = await proxy({ "http://public.test/a.dtd": redirect("https://dtd.test/a.dtd") });
  const secure = await proxy({}, origin.port);
  const env = {
    http_proxy: `http://me:se%2Fcret@${plain.address}/`,
    HTTP_PROXY: `http://${secure.address}`,
    HTTPS_PROXY: `you:secret@${secure.address}`,
    NODE_EXTRA_CA_CERTS: CERTIFICATE,
    DEBUG: "*",
  };
  expect(await fetchWith(env, "--quiet", "http://public.test/a.dtd")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect([plain.logins, secure.logins]).toEqual([["me:se/cret"], ["you:secret"]]);
  expect([secure.requests, origin.requests]).toEqual([["dtd.test:443"], ["/a.dtd"]]);
});

test("a proxy may itself use TLS", async () => {
  const { address } = await proxy({ "http://dtd.test/a.dtd": A }, undefined, secureServer());
  const env = { HTTP_PROXY: `https://${address}`, NODE_EXTRA_CA_CERTS: CERTIFICATE };
  expect(await fetchWith(env, "http://dtd.test/a.dtd")).toMatchObject({ status: 0, stderr: "" });
});

exhaustiveTest("a download does not wait for a slow name server", async () => {
  const { address } = await proxy({ "http://silent.test/a.dtd": A });
  expect(await fetchWith({ HTTP_PROXY: address }, "http://silent.test/a.dtd")).toMatchObject({ status: 0 });
});

test("NO_PROXY takes hosts, domains, ports and *", async () => {
  const origin = await serve({ "/a.dtd": A });
  const { address, requests } = await proxy({});
  const direct = ["one.test", "www.two.test", "a.three.test", "port.test:81"];
  const proxied = ["none.test", "one.test.test", "port.test"];
  const urlsOf = (hosts: string[]) => hosts.map((host) => `http://${host}/`);
  const NO_PROXY = "ONE.test, .two.test *.three.test,port.test:81,127.0.0.1";
  const local = ["--allow-host", "127.0.0.1", `${origin.origin}/a.dtd`];
  await fetchWith({ HTTP_PROXY: address, NO_PROXY }, ...local, ...urlsOf([...direct, ...proxied]));
  await fetchWith({ HTTP_PROXY: address, no_proxy: "*" }, ...local);
  expect([requests, origin.requests]).toEqual([urlsOf(proxied), ["/a.dtd", "/a.dtd"]]);
});

test("private hosts are refused through a proxy too, unless they are allowed", async () => {
  const { address, requests } = await proxy({ "http://dtd.test/": redirect("https://private.test/") });
  const env = { HTTP_PROXY: address, HTTPS_PROXY: address };
  const urls = [address, "private.test", "wiki", "wiki.", "wiki.internal."].map((host) => `http://${host}/`);
  const { stderr } = await fetchWith(env, ...urls, "http://dtd.test/");
  expect([stderr.match(/--allow-host/g)?.length, requests.splice(0)]).toEqual([6, ["http://dtd.test/"]]);
  await fetchWith(env, "--allow-host", "private.test:80", "--allow-host", "wiki", ...urls);
  expect(requests).toEqual(["http://private.test/", "http://wiki/"]);
});

describe("an error names the variable", () => {
  const URLS = ["http://dtd.test/", "https://dtd.test/"];
  const both = (value: string) => ({ http_proxy: value, HTTPS_PROXY: value });
  const expectErrors = (stderr: string, message: (variable: string) => string) => {
    for (const variable of ["http_proxy", "HTTPS_PROXY"]) expect(stderr).toContain(message(variable));
    expect(stderr).not.toMatch(/secret|somebody/);
  };

  test("for a wrong password, which is sent only once", async () => {
    const { address, requests } = await proxy({ [URLS[0]]: (response) => response.writeHead(407).end() }, "407 Who");
    const { stderr } = await fetchWith(both(`somebody:secret@${address}`), ...URLS, ...URLS.map((url) => `${url}b`));
    expectErrors(stderr, (name) => `the proxy in ${name} answered with HTTP 407 Proxy Authentication Required; check`);
    expect(requests).toHaveLength(2);
  });

  test("for a refusal", async () => {
    const { address } = await proxy({ [URLS[0]]: (response) => response.writeHead(502).end() });
    const { stderr } = await fetchWith(both(address), ...URLS);
    expect(stderr).toMatch(
      /HTTP 502 Bad Gateway through the proxy in http_proxy\n.*HTTPS_PROXY answered with HTTP 403/,
    );
  });

  test("for a proxy that is not found", async () => {
    const { stderr } = await fetchWith(both("somebody:secret@proxy.test"), ...URLS);
    expectErrors(stderr, (name) => `through the proxy in ${name} (getaddrinfo ENOTFOUND proxy.test)`);
  });

  test("for a proxy that never answers", async () => {
    const { port } = await listen(createSilentServer());
    const { stderr } = await fetchWith(both(`127.0.0.1:${port}`), "--fetch-timeout", "0.1", ...URLS);
    expectErrors(stderr, (name) => `did not arrive within 0.1 s through the proxy in ${name}`);
  });

  test("for a body that stalls", async () => {
    const stall: Route = (response) => response.write("<!--");
    const { port } = await serve({ "/": stall }, secureServer());
    const { address } = await proxy({ [URLS[0]]: stall }, port);
    const env = { ...both(address), NODE_EXTRA_CA_CERTS: CERTIFICATE };
    const { stderr } = await fetchWith(env, "--fetch-timeout", "0.2", ...URLS);
    expectErrors(stderr, (name) => `did not arrive within 0.2 s through the proxy in ${name}`);
  });

  test("for a proxy whose own certificate is unknown", async () => {
    const { address } = await proxy({}, undefined, secureServer());
    const { stderr } = await fetchWith(both(`https://somebody:secret@${address}`), ...URLS);
    expectErrors(stderr, (name) => `through the proxy in ${name} (self-signed certificate`);
  });

  test.each([
    ["socks5://proxy.test", "http://somebody:1/secret@proxy.test"],
    ["http://somebody:secret%ff@proxy.test", "http://proxy.test:secret"],
  ])("for %s and %s", async (http_proxy, HTTPS_PROXY) => {
    const { stderr } = await fetchWith({ http_proxy, HTTPS_PROXY }, ...URLS);
    expectErrors(stderr, (name) => `${name} is not the URL of an HTTP proxy`);
  });
});

describe("NODE_EXTRA_CA_CERTS", () => {
  test("is advised for an unknown issuer, with or without a proxy", async () => {
    const { port } = await serve({ "/": A }, secureServer());
    const env = { HTTPS_PROXY: (await proxy({}, port)).address, NO_PROXY: "127.0.0.1" };
    const { stderr } = await fetchWith(
      env,
      "--allow-host",
      "127.0.0.1",
      `https://127.0.0.1:${port}/`,
      "https://dtd.test/",
    );
    expect(stderr.match(/self.signed certificate.*set NODE_EXTRA_CA_CERTS/g)).toHaveLength(2);
  });

  test("is not advised for a certificate of another host", async () => {
    const { port, requests } = await serve({ "/": A }, secureServer());
    const env = { HTTPS_PROXY: (await proxy({}, port)).address, NODE_EXTRA_CA_CERTS: CERTIFICATE };
    const { stderr } = await fetchWith(env, "https://other.test/");
    expect([stderr, requests]).toEqual([expect.stringContaining("does not match certificate"), []]);
    expect(stderr).not.toContain("NODE_EXTRA_CA_CERTS");
  });
});
