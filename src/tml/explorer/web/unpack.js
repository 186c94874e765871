// Reads the page's contents. `packing.py` describes the format.

function integersAt(bytes, start, count) {
  const numbers = new Int32Array(count);
  for (let at = 0, from = start; at < count; at++, from++) {
    const high = bytes[from + 2 * count] | (bytes[from + 3 * count] << 8);
    numbers[at] = bytes[from] | (bytes[from + count] << 8) | (high << 16);
  }
  return numbers;
}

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
    offset += 4 * count;
    return integersAt(bytes, offset - 4 * count, count);
  });
}
