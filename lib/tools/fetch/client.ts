import { lookup } from "node:dns";
import * as http from "node:http";
import * as https from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { Readable } from "node:stream";
import { shellQuote } from "../project/usage";
import { isPublic } from "./addresses";

/** `Response` throws if it is given a body with one of these statuses. */
const WITHOUT_BODY = [204, 205, 304];

/** The host is not on the public internet. The message completes a sentence that starts with the URL. */
export class PrivateHostError extends Error {
  constructor(host: string, address: string) {
    const where = host.includes(address) ? "" : `${address}, `;
    super(`is at ${where}a loopback or private address; if you trust it, add ${shellQuote("--allow-host", host)}`);
  }
}

/**
 * Makes single requests, to public addresses only. It does not use `fetch`, with which a name could resolve to one
 * address when it is checked and to another when it is used.
 */
export class HttpClient {
  readonly #plainAgent = new http.Agent({ keepAlive: true });
  readonly #secureAgent = new https.Agent({ keepAlive: true });

  constructor(
    /** The hosts that may have a private address, each with or without a port. */
    private readonly allowedHosts: readonly string[],
    private readonly userAgent: string,
  ) {}

  async get(url: string, signal: AbortSignal): Promise<Response> {
    const { protocol, hostname, port } = new URL(url);
    const isSecure = protocol === "https:";
    const names = [hostname, `${hostname}:${port || (isSecure ? 443 : 80)}`];
    const isAllowed = names.some((name) => this.allowedHosts.includes(name));
    // Node does not call `lookup` for a literal address, so it is checked here.
    const address = hostname.replace(/^\[|\]$/g, "");
    if (!isAllowed && isIP(address) !== 0 && !isPublic(address)) throw new PrivateHostError(hostname, address);

    const options = {
      agent: isSecure ? this.#secureAgent : this.#plainAgent,
      headers: { "user-agent": this.userAgent, accept: "application/xml-dtd, */*", "accept-encoding": "identity" },
      lookup: isAllowed ? undefined : publicLookup,
      signal,
    };
    const message = await new Promise<http.IncomingMessage>((resolve, reject) => {
      (isSecure ? https : http).get(url, options, resolve).on("error", reject);
    });
    const { statusCode: status = 0, statusMessage: statusText, headers } = message;
    const body = WITHOUT_BODY.includes(status) ? null : (Readable.toWeb(message) as ReadableStream);
    const keptHeaders = {
      "content-type": headers["content-type"] ?? "",
      ...(headers.location && { location: headers.location }),
    };
    return new Response(body, { status, statusText, headers: keptHeaders });
  }

  close(): void {
    this.#plainAgent.destroy();
    this.#secureAgent.destroy();
  }
}

const publicLookup: LookupFunction = (host, options, callback) => {
  lookup(host, { ...options, all: true }, (error, addresses) => {
    if (error !== null) {
      callback(error, []);
      return;
    }
    const refused = addresses.find(({ address }) => !isPublic(address));
    if (refused !== undefined) callback(new PrivateHostError(host, refused.address), []);
    else if (options.all === true) callback(null, addresses);
    else callback(null, addresses[0].address, addresses[0].family);
  });
};
