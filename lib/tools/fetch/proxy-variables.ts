import { BlockList, isIP } from "node:net";
import { addressOf, portOf } from "./addresses";

/** Returns the name of the environment variable that holds the proxy for `url`, if it has one. */
export function proxyVariableFor(url: URL): string | undefined {
  const exceptions = process.env[spellingOf("no_proxy") ?? ""]?.toLowerCase().match(/[^,\s]+/g) ?? [];
  return exceptions.some((entry) => covers(entry, url)) ? undefined : spellingOf(`${url.protocol.slice(0, -1)}_proxy`);
}

/** As in curl, the lower-case variable wins. */
function spellingOf(name: string): string | undefined {
  return [name, name.toUpperCase()].find((each) => process.env[each]);
}

/** An entry of NO_PROXY is "*", a domain, an address or a subnet. */
function covers(entry: string, url: URL): boolean {
  if (entry === "*") return true;
  // The colons of an IPv6 address without brackets start no port.
  const [, host, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [entry, entry, portOf(url)];
  if (port !== portOf(url)) return false;
  const address = addressOf(url.hostname);
  if (isIP(address) !== 0) return isInSubnet(address, addressOf(host));
  const withOuterDots = (name: string): string => `.${name.replace(/^\*?\.|\.$/g, "")}.`;
  return withOuterDots(url.hostname).endsWith(withOuterDots(host));
}

function isInSubnet(address: string, subnet: string): boolean {
  const [family, maxBits] = isIP(address) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const [, first, bits = maxBits] = /^(.*)\/(\d+)$/.exec(subnet) ?? [subnet, subnet];
  if (isIP(first) !== isIP(address) || Number(bits) > maxBits) return false;
  const list = new BlockList();
  list.addSubnet(first, Number(bits), family);
  return list.check(address, family);
}
