import { readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo, Server, Socket } from "node:net";
import { join } from "node:path";
import { xmlvet, xmlvetAsync } from "../command";

export type Route = string | Buffer | ((response: ServerResponse) => void);

const closers: (() => void)[] = [];
afterEach(() => closers.splice(0).forEach((close) => close()));

/** Listens on a loopback port until the test ends. */
export async function listen(server: Server) {
  const sockets: Socket[] = [];
  server.on("connection", (socket) => sockets.push(socket));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  closers.push(close);
  return { port: (server.address() as AddressInfo).port, close };
}

export function answer(route: Route | undefined, response: ServerResponse) {
  if (typeof route === "function") route(response);
  else response.writeHead(route === undefined ? 404 : 200).end(route);
}

export async function serve(routes: Record<string, Route>, server: Server = createServer()) {
  const requests: string[] = [];
  server.on("request", ({ url }: IncomingMessage, response: ServerResponse) => {
    requests.push(url!);
    answer(routes[url!], response);
  });
  const { port, close } = await listen(server);
  return { origin: `http://127.0.0.1:${port}`, host: `127.0.0.1_${port}`, port, requests, close };
}

export const redirect = (location: string) => (response: ServerResponse) => response.writeHead(302, { location }).end();
export const typed = (type: string, body: string | Buffer) => (response: ServerResponse) =>
  response.writeHead(200, { "content-type": type }).end(body);
let entities = 0;
export const uses = (...ids: string[]) =>
  ids.map((id) => `<!ENTITY % m${++entities} SYSTEM "${id}">%m${entities};`).join("");
export const doc = (id: string, content = "", subset = "") =>
  `<!DOCTYPE a SYSTEM "${id}" [${subset}]><a>${content}</a>`;
export const A = "<!ELEMENT a ANY>";

export const fetch = (cwd: string, ...args: string[]) =>
  xmlvetAsync(cwd, ["--fetch-dtds", "dtds", "--allow-host", "127.0.0.1", ...(args.length > 0 ? args : ["docs"])]);
export const check = (cwd: string) => xmlvet(cwd, ["--catalog", "dtds/catalog.xml", "docs"]);
export const filesIn = (folder: string) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => join(parentPath, name))
      .map((path) => [path.slice(folder.length + 1), readFileSync(path, "latin1")]),
  );
export const GREEN = { status: 0, stdout: expect.stringMatching(/^Checked (\d+) documents?: \1 valid\n$/), stderr: "" };

export const UNFINISHED = join("dtds", ".xmlvet-unfinished.json");
