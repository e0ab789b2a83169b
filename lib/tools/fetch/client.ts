import * as http from "node:http";
import * as https from "node:https";
import { getOrCreate } from "../project/collections";
import type { HostGuard } from "./guard";
import { HttpProxy } from "./proxy";
import { proxyVariableFor } from "./proxy-variables";

/** `Response` throws if it is given a body with one of these statuses. */
const WITHOUT_BODY = [204, 205, 304];
const USED_HEADERS = ["content-encoding", "content-type", "date", "location", "retry-after"] as const;

/**
 * Makes single requests, to public addresses only. It does not use `fetch`, with which a name could resolve to one
 * address when it is checked and to another when it is used.
 */
export class HttpClient {
  readonly #plainAgent = new http.Agent({ keepAlive: true });
  readonly #secureAgent = new https.Agent({ keepAlive: true });
  readonly #proxies = new Map<string, HttpProxy>();

  constructor(
    private readonly guard: HostGuard,
    private readonly userAgent: string,
  ) {}

  /** The body of the response still has its Content-Encoding. */
  async get(url: URL, signal: AbortSignal): Promise<Response> {
    const variable = proxyVariableFor(url);
    const message = await (variable === undefined ? this.#getDirect(url, signal) : this.#getVia(variable, url, signal));
    const { statusCode: status = 0, statusMessage: statusText } = message;
    const body = WITHOUT_BODY.includes(status) ? null : bodyOf(message);
    const headers = USED_HEADERS.flatMap((name) => (message.headers[name] ? [[name, message.headers[name]]] : []));
    return new Response(body, { status, statusText, headers });
  }

  close(): void {
    this.#plainAgent.destroy();
    this.#secureAgent.destroy();
  }

  #getDirect(url: URL, signal: AbortSignal): Promise<http.IncomingMessage> {
    const agent = url.protocol === "https:" ? this.#secureAgent : this.#plainAgent;
    return this.#send(url, { agent, lookup: this.guard.checkDirect(url), signal });
  }

  async #getVia(variable: string, url: URL, signal: AbortSignal): Promise<http.IncomingMessage> {
    const proxy = getOrCreate(this.#proxies, variable, () => new HttpProxy(variable));
    await this.guard.checkProxied(url);
    const agent = proxy.agentFor(url, signal);
    // If the proxy refuses a tunnel, the agent passes that answer on as if it were the server's.
    let tunnelStatus = 200;
    agent.once("proxyConnect", ({ statusCode = 200 }: { statusCode?: number }) => (tunnelStatus = statusCode));
    const message = await this.#send(url, { agent, signal });
    const isFromProxy = url.protocol === "https:" ? tunnelStatus !== 200 : message.statusCode === 407;
    if (!isFromProxy) return message;
    message.destroy();
    throw proxy.refusal(message.statusCode ?? 0);
  }

  #send(url: URL, options: http.RequestOptions): Promise<http.IncomingMessage> {
    const headers = { "user-agent": this.userAgent, accept: "application/xml-dtd, */*", "accept-encoding": "gzip, br" };
    return new Promise((resolve, reject) => {
      (url.protocol === "https:" ? https : http).get(url, { ...options, headers }, resolve).on("error", reject);
    });
  }
}

/** Not `Readable.toWeb`, which in early releases of Node 20 crashes the process if the body is cancelled. */
function bodyOf(message: http.IncomingMessage): ReadableStream<Uint8Array> {
  const chunks: AsyncIterator<Uint8Array> = message[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const chunk = await chunks.next();
      if (chunk.done === true) controller.close();
      else controller.enqueue(chunk.value);
    },
    cancel: (): void => void message.destroy(),
  });
}
