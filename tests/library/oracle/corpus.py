"""Programs with Poly/ML's answers. To ask it again: `python tests/library/oracle/corpus.py`.

In a `.cases` file a program starts in the first column and goes on in indented lines. The line
after it, which starts with `=>`, is the answer: `value : type`, `raises Name` or `is rejected`,
after `warns; ` if a match is inexhaustive or redundant.
"""

import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

FILES = sorted(Path(__file__).parent.glob("*.cases"))

_DRIVER = """
val () = PolyML.print_depth 1000000;
val () = PolyML.Compiler.lineLength := 1000000;
val () = PolyML.addPrettyPrinter
  (fn _ => fn _ => PolyML.PrettyString o Real.fmt (StringCvt.GEN (SOME 15)));
val () = use "case.sml" handle e => print ("\\nraises " ^ exnName e ^ "\\n");
"""


def cases(file):
    """Each program in `file`, with its answer or None."""
    for text in re.split(r"\n(?! |=>)", file.read_text().strip()):
        program, _, answer = text.partition("\n=> ")
        yield program, answer or None


def ask_poly(program):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.sml").write_text(program + ";\n")
        output = subprocess.run(
            ["poly"], input=_DRIVER, cwd=folder, capture_output=True, text=True, check=True
        ).stdout
    if re.search(r"^case.sml:\d+: error", output, re.MULTILINE):
        return "is rejected"
    warning = "warns; " if re.search("not exhaustive|is redundant", output) else ""
    if raised := re.search(r"^raises \w+", output, re.MULTILINE):
        return warning + raised[0]
    value, type_ = re.findall(
        r'^val it = ((?:"(?:\\.|[^"\\])*"|:::?|[^:"])*): (.*)', output, re.MULTILINE
    )[-1]
    return f"{warning}{value} : {type_}"


if __name__ == "__main__":
    with ThreadPoolExecutor(12) as pool:  # each Poly/ML spends most of its time waiting to exit
        for file in FILES:
            programs = [program for program, _ in cases(file)]
            answers = zip(programs, pool.map(ask_poly, programs), strict=True)
            file.write_text("".join(f"{program}\n=> {answer}\n" for program, answer in answers))
