import { describeError, errorCode } from "../../internal";

/** The codes for a certificate that leads to no known authority. Trusting one would mend no other certificate error. */
const UNKNOWN_ISSUER = [
  "DEPTH_ZERO_SELF_SIGNED_CERT",
  "SELF_SIGNED_CERT_IN_CHAIN",
  "UNABLE_TO_GET_ISSUER_CERT",
  "UNABLE_TO_GET_ISSUER_CERT_LOCALLY",
  "UNABLE_TO_VERIFY_LEAF_SIGNATURE",
];

/** Why a download failed. The message completes a sentence that starts with the URL. */
export class FetchError extends Error {}

/** Returns the cause of one of Node's network errors in parentheses, followed by any advice. */
export function describeNetworkError(error: unknown): string {
  // For a host with several addresses, Node throws an AggregateError that has no message of its own.
  const cause: unknown = (error as Partial<AggregateError>).errors?.at(0) ?? error;
  const advice = UNKNOWN_ISSUER.includes(errorCode(cause))
    ? "; if you trust the issuer, set NODE_EXTRA_CA_CERTS to a PEM file with its certificates"
    : "";
  return `(${describeError(cause).trim()})${advice}`;
}
