"""A page's contents as compressed text, which `web/unpack.js` reads.

Before compression that is a line of JSON, and then each array that the JSON refers to by its
length. An array has the lowest byte of all its numbers first, then the next byte, and so on,
since neighbouring numbers mostly agree in their high bytes.
"""

import base64
import json
import sys
import zlib
from array import array
from typing import Any


def packed(contents: dict[str, Any]) -> str:
    planes: list[bytes] = []

    def reference(numbers: "array[int]") -> dict[str, int]:
        data = numbers.tobytes()
        in_memory = [data[at :: numbers.itemsize] for at in range(numbers.itemsize)]
        planes.extend(in_memory if sys.byteorder == "little" else in_memory[::-1])
        return {"$integers": len(numbers)}

    line = json.dumps(contents, default=reference, separators=(",", ":")) + "\n"
    return base64.b64encode(zlib.compress(b"".join([line.encode(), *planes]))).decode()
