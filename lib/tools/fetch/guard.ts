import { lookup, promises as dns } from "node:dns";
import { isIP, type LookupFunction } from "node:net";
import { setTimeout } from "node:timers/promises";
import { getOrCreate } from "../project/collections";
import { shellQuote } from "../project/usage";
import { addressOf, isPublic, portOf } from "./addresses";
import { FetchError } from "./errors";

/** A name without a dot, or in a domain that only private networks use. */
const LOCAL_NAME = /^[^.]*\.*$|\.(localhost|localdomain|local|internal|intranet|private|corp|home|lan|home\.arpa)\.*$/;
/** A firewall may drop DNS queries, and the system then takes longer to give up than a download may take. */
const MAX_LOOKUP_MS = 2000;

/** Refuses hosts that are not on the public internet. */
export class HostGuard {
  readonly #addressesByName = new Map<string, Promise<{ readonly address: string }[]>>();

  /** `allowedHosts` may have a private address. Each comes with or without a port. */
  constructor(private readonly allowedHosts: readonly string[]) {}

  /** Returns the `lookup` for a direct connection, which checks the very addresses that the connection uses. */
  checkDirect(url: URL): LookupFunction | undefined {
    return this.#needsLookup(url) ? publicLookup : undefined;
  }

  /**
   * A proxy resolves the name by itself, so this can only check what the name means here. Behind a proxy it is usual
   * that no public name resolves, so an unknown name passes unless it looks local.
   */
  async checkProxied(url: URL): Promise<void> {
    if (!this.#needsLookup(url)) return;
    const { hostname } = url;
    if (LOCAL_NAME.test(hostname)) throw refusal(hostname, "is on a local network, to judge by its name");
    const addresses = await getOrCreate(this.#addressesByName, hostname, () =>
      Promise.race([
        dns.lookup(hostname, { all: true }).catch(() => []),
        setTimeout(MAX_LOOKUP_MS, [], { ref: false }),
      ]),
    );
    const refused = addresses.find(({ address }) => !isPublic(address));
    if (refused !== undefined) throw addressRefusal(hostname, refused.address);
  }

  /** Settles the hosts that are allowed or are literal addresses, for which Node calls no `lookup`. */
  #needsLookup(url: URL): boolean {
    const { hostname } = url;
    if ([hostname, `${hostname}:${portOf(url)}`].some((name) => this.allowedHosts.includes(name))) return false;
    const address = addressOf(hostname);
    if (isIP(address) === 0) return true;
    if (!isPublic(address)) throw addressRefusal(hostname, address);
    return false;
  }
}

const publicLookup: LookupFunction = (host, options, callback) => {
  lookup(host, { ...options, all: true }, (error, addresses) => {
    if (error !== null) {
      callback(error, []);
      return;
    }
    const refused = addresses.find(({ address }) => !isPublic(address));
    if (refused !== undefined) callback(addressRefusal(host, refused.address), []);
    else if (options.all === true) callback(null, addresses);
    else callback(null, addresses[0].address, addresses[0].family);
  });
};

function addressRefusal(host: string, address: string): FetchError {
  return refusal(host, `is at ${host.includes(address) ? "" : `${address}, `}a loopback or private address`);
}

function refusal(host: string, problem: string): FetchError {
  return new FetchError(`${problem}; if you trust it, add ${shellQuote("--allow-host", host)}`);
}
