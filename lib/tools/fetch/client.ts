import { lookup, type LookupAddress } from "node:dns";
import * as http from "node:http";
import * as https from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { Readable } from "node:stream";
import { quoted } from "../project/shell";
import { isPublic } from "./addresses";

/** The Fetch standard lets a response with one of these have no body. */
const WITHOUT_BODY = [204, 205, 304];

/** The host is not on the public internet. The message is the rest of a sentence that starts with the URL. */
export class PrivateHost extends Error {
  constructor(host: string, address: string) {
    const where = host.includes(address)
      ? "a loopback or private address"
      : `${address}, a loopback or private address`;
    super(`is at ${where}; if you trust it, add ${quoted("--allow-host", host)}`);
  }
}

/** Makes single requests. With `fetch`, a name could lead to one address when it is checked, and to another when it is used. */
export class Client {
  readonly #agents = { http: new http.Agent({ keepAlive: true }), https: new https.Agent({ keepAlive: true }) };

  constructor(
    /** The hosts that may have any address, each with or without a port. */
    private readonly allowed: readonly string[],
    private readonly userAgent: string,
  ) {}

  async get(url: string, signal: AbortSignal): Promise<Response> {
    const { protocol, hostname, port } = new URL(url);
    const isSecure = protocol === "https:";
    const names = [hostname, `${hostname}:${port || (isSecure ? 443 : 80)}`];
    const isAllowed = names.some((name: string): boolean => this.allowed.includes(name));
    // An address is not looked up.
    const address = hostname.replace(/^\[|\]$/g, "");
    if (!isAllowed && isIP(address) !== 0 && !isPublic(address)) throw new PrivateHost(hostname, address);

    const options = {
      agent: isSecure ? this.#agents.https : this.#agents.http,
      headers: { "user-agent": this.userAgent, accept: "application/xml-dtd, */*", "accept-encoding": "identity" },
      lookup: isAllowed ? undefined : publicLookup,
      signal,
    };
    const message = await new Promise<http.IncomingMessage>((resolve, reject): void => {
      (isSecure ? https : http).get(url, options, resolve).on("error", reject);
    });
    const { statusCode: status = 0, statusMessage: statusText, headers } = message;
    const body = WITHOUT_BODY.includes(status) ? null : (Readable.toWeb(message) as ReadableStream);
    const wanted = {
      "content-type": headers["content-type"] ?? "",
      ...(headers.location && { location: headers.location }),
    };
    return new Response(body, { status, statusText, headers: wanted });
  }

  close(): void {
    for (const agent of Object.values(this.#agents)) agent.destroy();
  }
}

const publicLookup: LookupFunction = (host, options, callback): void => {
  lookup(host, { ...options, all: true }, (error: Error | null, addresses: LookupAddress[]): void => {
    const other = error === null ? addresses.find(({ address }: LookupAddress) => !isPublic(address)) : undefined;
    if (error !== null || other !== undefined) callback(error ?? new PrivateHost(host, other?.address ?? ""), []);
    else if (options.all === true) callback(null, addresses);
    else callback(null, addresses[0].address, addresses[0].family);
  });
};
