// Reads the page's contents. `packing.py` describes the format.

async function unpack(text) {
  const binary = atob(text);
  const compressed = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) compressed[at] = binary.charCodeAt(at);
  const stream = new Blob([compressed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  let offset = bytes.indexOf(10) + 1;
  return JSON.parse(new TextDecoder().decode(bytes.subarray(0, offset)), (_, value) => {
    const count = value?.$integers;
    if (count === undefined) return value;
    const numbers = new Int32Array(count);
    for (let shift = 0; shift < 32; shift += 8, offset += count) {
      for (let at = 0; at < count; at++) numbers[at] |= bytes[offset + at] << shift;
    }
    return numbers;
  });
}
