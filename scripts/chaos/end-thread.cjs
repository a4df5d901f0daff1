// Loaded into each process of the fault test, since a thread cannot be ended from outside.
// The scoring thread that finds the file takes it, and dies in place of sending its verdicts.

const { existsSync, unlinkSync } = require("node:fs");
const { isMainThread, MessagePort } = require("node:worker_threads");

const file = process.env.END_THREAD_FILE;
const { postMessage } = MessagePort.prototype;

function takesFile() {
  try {
    return existsSync(file) && unlinkSync(file) === undefined;
  } catch {
    return false; // Another thread was first.
  }
}

if (!isMainThread) {
  MessagePort.prototype.postMessage = function (message, ...rest) {
    if (message?.target?.[0] !== "settle" || !takesFile()) return postMessage.call(this, message, ...rest);
    process.nextTick(() => {
      throw new Error("The fault test ended this thread");
    });
  };
}
