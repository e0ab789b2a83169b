import { constants } from "node:buffer";
import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { clipIdentifier, describeError, errorCode, readBody } from "../../internal";
import { FetchError } from "./errors";

type Decoder = (bytes: Uint8Array, options: { maxOutputLength: number }) => Uint8Array;

const DECODERS = new Map<string, Decoder>([
  ["gzip", gunzipSync],
  ["x-gzip", gunzipSync],
  ["br", brotliDecompressSync],
  // Some servers leave out the zlib wrapper, whose first byte has 8 in its low half.
  ["deflate", (bytes, options) => ((bytes[0] & 0xf) === 8 ? inflateSync : inflateRawSync)(bytes, options)],
]);
/** Each coding may expand to the limit on size, so their number has to be bounded too. */
const MAX_CODINGS = 3;

/** Returns the body with its Content-Encoding undone, or null if it has more than `maxBytes`. */
export async function readDecodedBody(response: Response, maxBytes: number): Promise<Uint8Array | null> {
  let body = await readBody(response, maxBytes);
  if (body === null) return null;
  const header = response.headers.get("content-encoding")?.toLowerCase() ?? "";
  const codings = header.split(/[,\s]+/).filter((coding) => coding !== "" && coding !== "identity");
  const maxOutputLength = Math.min(Math.ceil(maxBytes), constants.MAX_LENGTH);
  for (const coding of codings.reverse()) {
    const decode = DECODERS.get(coding);
    if (decode === undefined || codings.length > MAX_CODINGS)
      throw new FetchError(
        `answered with the Content-Encoding "${clipIdentifier(header)}", which xmlvet cannot decode`,
      );
    try {
      body = decode(body, { maxOutputLength });
    } catch (error) {
      if (errorCode(error) === "ERR_BUFFER_TOO_LARGE") return null;
      throw new FetchError(`answered with damaged ${coding} data (${describeError(error)})`);
    }
  }
  return body;
}
