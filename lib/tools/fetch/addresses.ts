import { BlockList, isIPv4 } from "node:net";

/** From IANA's registries of special addresses: the ranges that are not on the public internet. */
const IPV4 = [
  ...["0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12", "192.0.0.0/24"],
  ...["192.0.2.0/24", "192.88.99.0/24", "192.168.0.0/16", "198.18.0.0/15", "198.51.100.0/24", "203.0.113.0/24"],
  "224.0.0.0/3",
];
/** The special ranges within 2000::/3, which holds all public addresses. Teredo and 6to4 can reach any IPv4 address. */
const IPV6 = ["2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20"];
/** With this prefix, an IPv6-only network reaches the IPv4 address in the last 32 bits. */
const NAT64 = "64:ff9b::";

const SPECIAL_IPV4 = blockListOf(IPV4, "ipv4");
const SPECIAL_IPV6 = blockListOf([...IPV6, ...IPV4.map(viaNat64)], "ipv6");
const ROUTED_IPV6 = blockListOf(["2000::/3", `${NAT64}/96`], "ipv6");

export function isPublic(address: string): boolean {
  if (isIPv4(address)) return !SPECIAL_IPV4.check(address, "ipv4");
  return ROUTED_IPV6.check(address, "ipv6") && !SPECIAL_IPV6.check(address, "ipv6");
}

/** A URL puts an IPv6 address in brackets. */
export function addressOf(hostname: string): string {
  return hostname.replace(/^\[|\]$/g, "");
}

export function portOf({ port, protocol }: URL): string {
  return port || (protocol === "https:" ? "443" : "80");
}

function viaNat64(subnet: string): string {
  const [address, bits] = subnet.split("/");
  return `${NAT64}${address}/${96 + Number(bits)}`;
}

function blockListOf(subnets: readonly string[], family: "ipv4" | "ipv6"): BlockList {
  const list = new BlockList();
  for (const [address, bits] of subnets.map((subnet) => subnet.split("/")))
    list.addSubnet(address, Number(bits), family);
  return list;
}
