// Compression and base 64, for the generator's module and for links; and the decoding of dropped files.

/** @param {string} text in either alphabet */
export const fromBase64 = (text) => Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));

/** @param {Uint8Array} bytes */
export const toBase64Url = (bytes) =>
    btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");

/** @param {string} text */
export const pack = async (text) =>
    new Uint8Array(await new Response(new Blob([text]).stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer());

/**
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {number} limit on the bytes that come out
 */
export function unpack(bytes, limit) {
    const counted = new TransformStream({
        transform(chunk, controller) {
            if ((limit -= chunk.length) < 0) throw new RangeError("it is too large");
            controller.enqueue(chunk);
        },
    });
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")).pipeThrough(counted)).arrayBuffer();
}

/** @param {ArrayBuffer} buffer */
export function decode(buffer) {
    const [first, second] = new Uint8Array(buffer);
    if (first + second === 0xff + 0xfe) return new TextDecoder(first === 0xff ? "utf-16le" : "utf-16be").decode(buffer);
    try {
        return new TextDecoder("utf-8", { fatal: true }).decode(buffer);
    } catch {
        return new TextDecoder("windows-1252").decode(buffer);
    }
}
