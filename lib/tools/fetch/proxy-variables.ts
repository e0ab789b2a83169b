import { getProxyForUrl } from "proxy-from-env";

/**
 * Returns the name of the environment variable that holds the proxy for `url`, or undefined if there is none or
 * NO_PROXY exempts the URL. Messages need the name, since the value may hold a password.
 */
export function proxyVariableFor(url: URL): string | undefined {
  const name = `${url.protocol.slice(0, -1)}_proxy`;
  return getProxyForUrl(url.href) === "" ? undefined : [name, name.toUpperCase()].find((each) => process.env[each]);
}
