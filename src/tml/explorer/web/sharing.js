// The command that makes a slice file of the selection.

const UNKNOWN_SOURCE = "SOURCE";

/** Closes a shell's quotes, spells `character` by its bytes, and opens them again. */
function shellEscape(character) {
  const bytes = [...new TextEncoder().encode(character)];
  return `'$'${bytes.map((byte) => `\\x${byte.toString(16)}`).join("")}''`;
}

/** One word for a POSIX shell. */
const shellQuoted = (word) =>
  /^[\w./][\w@%+=:,./-]*$|^--?[a-z][a-z-]*$|^--$/.test(word)
    ? word
    : `'${word.replaceAll("'", "'\\''").replace(INVISIBLE, shellEscape)}'`;

function sharingElements({ sharing }, path) {
  const command = make("code.command");
  const write = (words = sharing.arguments) => {
    const output = sharing.output ?? (words[0].endsWith("slice.json") ? "part.json" : "slice.json");
    const options = ["--at", visible(path), "-o", output];
    const end = words.includes("--") ? words.indexOf("--") : words.length; // the rest is the script's
    command.textContent = ["tml", "disclose", ...words.slice(0, end), ...options, ...words.slice(end)]
      .map(shellQuoted)
      .join(" ");
  };
  const copy = button(
    "copy",
    async () => {
      getSelection().selectAllChildren(command);
      const copied = await navigator.clipboard?.writeText(command.textContent).then(
        () => true,
        () => false,
      );
      copy.textContent = copied || document.execCommand("copy") ? "Copied" : "Selected";
    },
    "Copy",
  );
  const elements = [
    make("h3", "Share just this, with only the cells behind it"),
    make("div.offer", command, copy),
  ];
  if (sharing.python) {
    command.textContent = `run.disclose(${JSON.stringify(visible(path))})`;
  } else if (sharing.arguments) {
    write();
  } else {
    // A slice's page knows no file's name, so the reader supplies it.
    const source = Object.assign(make("input"), { placeholder: UNKNOWN_SOURCE, spellcheck: false });
    source.addEventListener("input", () =>
      write([source.value.replace(/^-/, "./-") || UNKNOWN_SOURCE]),
    );
    write([UNKNOWN_SOURCE]);
    elements.push(make("label.source", "The file that this page came from:", source));
  }
  return elements;
}
