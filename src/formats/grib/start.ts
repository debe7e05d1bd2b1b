/** Where the first GRIB message begins among some bytes, or −1: its name, and then an edition that text cannot hold. */
export const gribStart = (bytes: Uint8Array) =>
  bytes.findIndex(
    (byte, n) =>
      byte === 0x47 && String.fromCharCode(...bytes.subarray(n, n + 4)) === "GRIB" && [1, 2].includes(bytes[n + 7]),
  );
