import { type Agent, STATUS_CODES } from "node:http";
import type * as Plain from "http-proxy-agent" with { "resolution-mode": "import" };
import type * as Tunnel from "https-proxy-agent" with { "resolution-mode": "import" };
import { FetchError } from "./errors";

/** The proxy that an environment variable names. Messages name the variable, since its value may hold a password. */
export class HttpProxy {
  readonly #url: URL;
  /** A wrong password is sent only once, as repeating it could lock the account. */
  #loginError?: FetchError;

  constructor(private readonly variable: string) {
    const value = process.env[variable]?.trim() ?? "";
    const url = value.includes("://") ? value : `http://${value}`;
    if (!isProxyUrl(url))
      throw new FetchError(
        `was not requested, as ${variable} is not the URL of an HTTP proxy; write it as http://USER:PASSWORD@HOST:PORT, with any user and password percent-encoded`,
      );
    this.#url = new URL(url);
  }

  /** Returns an agent for one request. Only the agent's own `signal` can stop it while it waits for the proxy. */
  agentFor({ protocol }: URL, signal: AbortSignal): Agent {
    if (this.#loginError !== undefined) throw this.#loginError;
    /* eslint-disable @typescript-eslint/no-require-imports -- these are ES modules until the build bundles them */
    return protocol === "https:"
      ? new (require("https-proxy-agent") as typeof Tunnel).HttpsProxyAgent(this.#url, { signal })
      : new (require("http-proxy-agent") as typeof Plain).HttpProxyAgent(this.#url, { signal });
    /* eslint-enable @typescript-eslint/no-require-imports */
  }

  /** Returns the error for a status that came from the proxy itself. */
  refusal(status: number): FetchError {
    const answer = `HTTP ${status} ${STATUS_CODES[status] ?? ""}`.trim();
    const problem = `could not be fetched, as the proxy in ${this.variable} answered with ${answer}`;
    if (status !== 407) return new FetchError(problem);
    return (this.#loginError = new FetchError(`${problem}; check the user and password in that variable`));
  }
}

function isProxyUrl(url: string): boolean {
  try {
    const { username, password } = new URL(url);
    // This throws for a stray "%", as the agents would.
    decodeURIComponent(`${username}:${password}`);
  } catch {
    return false;
  }
  // An unescaped "/", "?" or "#" in a password would make the user's name pass for the host.
  return /^https?:\/\/[^/\\?#]+\/?$/i.test(url);
}
