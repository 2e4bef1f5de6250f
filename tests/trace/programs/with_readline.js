const readline = require("readline");

const isBroken = process.argv.includes("broken");
const lines = readline.createInterface({ input: process.stdin, output: process.stdout, prompt: "ready" });
const hideCursor = () => process.stdout.write("\x1b[?25l");
const showCursor = () => process.stdout.write("\x1b[?25h");

process.stdin.on("keypress", (key) => {
  if (key === "q") lines.close();
  if (key === "x") throw new Error("a fault");
});
if (isBroken) {
  lines.on("close", showCursor);
  lines.on("SIGTSTP", () => {
    showCursor();
    process.stdin.setRawMode(false);
    process.kill(process.pid, "SIGTSTP"); // and nothing sets raw mode again
  });
} else {
  process.on("exit", showCursor);
  process.on("SIGTERM", () => process.exit(143));
  lines.on("SIGTSTP", () => {
    showCursor();
    process.stdin.setRawMode(false);
    process.kill(process.pid, "SIGTSTP");
    process.stdin.setRawMode(true);
    hideCursor();
  });
}
hideCursor();
lines.prompt();
