import { BlockList, isIPv4 } from "node:net";

/** From IANA's registries of special addresses: all that is not reached over the public internet. */
const IPV4 = [
  ...["0.0.0.0/8", "10.0.0.0/8", "100.64.0.0/10", "127.0.0.0/8", "169.254.0.0/16", "172.16.0.0/12", "192.0.0.0/24"],
  ...["192.0.2.0/24", "192.88.99.0/24", "192.168.0.0/16", "198.18.0.0/15", "198.51.100.0/24", "203.0.113.0/24"],
  "224.0.0.0/3",
];
/** Within 2000::/3, which has all public ones. Teredo and 6to4 lead to IPv4 addresses of any kind. */
const IPV6 = ["2001::/23", "2001:db8::/32", "2002::/16", "3fff::/20"];
/** NAT64, by which a network with only IPv6 reaches the IPv4 address in the last 32 bits. */
const TRANSLATED = "64:ff9b::";

const SPECIAL_IPV4 = listOf(IPV4, "ipv4");
const SPECIAL_IPV6 = listOf([...IPV6, ...IPV4.map(translated)], "ipv6");
const ROUTED_IPV6 = listOf(["2000::/3", `${TRANSLATED}/96`], "ipv6");

export function isPublic(address: string): boolean {
  if (isIPv4(address)) return !SPECIAL_IPV4.check(address, "ipv4");
  return ROUTED_IPV6.check(address, "ipv6") && !SPECIAL_IPV6.check(address, "ipv6");
}

function translated(subnet: string): string {
  const [address, bits] = subnet.split("/");
  return `${TRANSLATED}${address}/${96 + Number(bits)}`;
}

function listOf(subnets: readonly string[], family: "ipv4" | "ipv6"): BlockList {
  const list = new BlockList();
  for (const [address, bits] of subnets.map((subnet: string): string[] => subnet.split("/")))
    list.addSubnet(address, Number(bits), family);
  return list;
}
