// Shows the gallery until there is a model to open, and then starts the viewer.

import { fetchBytes, takeFiles, takeFromSite } from "./files.js";
import init from "./lissom.js";
import { chooseFiles, element, openFiles, showFailure, showMessage, showProgress } from "./page.js";

const NO_WEBGPU =
  "lissom needs WebGPU, which this browser does not offer here. Chrome and Edge 113, Safari 26 and Firefox 141 have " +
  "it, and so do their later versions. On Linux, and on older devices, it may be switched off.";
const NOT_SECURE = "lissom needs WebGPU, which browsers offer only to pages on https or on localhost.";

/** @type {Promise<Uint8Array> | undefined} */
let program;
/** @type {Promise<unknown> | undefined} */
let started;
let isWaiting = false;

/**
 * @param {string} what
 * @param {number} bytes
 */
function showLoading(what, bytes) {
  if (isWaiting) {
    showProgress(`Loading ${what}… ${(bytes / 1e6).toFixed(1)} MB`);
  }
}

async function loadProgram() {
  if (!(await navigator.gpu?.requestAdapter())) {
    throw new Error(isSecureContext ? NO_WEBGPU : NOT_SECURE);
  }
  return fetchBytes(new URL("lissom_bg.wasm", import.meta.url), (bytes) => showLoading("lissom", bytes));
}

/** @param {unknown} error */
function showError(error) {
  showMessage(error instanceof Error ? error.message : String(error));
}

/** @param {() => Promise<string[]>} take Gets the files, and names the models among them. */
async function open(take) {
  isWaiting = true;
  showMessage("");
  showProgress("Loading…");
  try {
    const bytes = await (program ??= loadProgram());
    const names = await take();
    showProgress("Opening…");
    openFiles(names);
    await (started ??= init({ module_or_path: bytes }));
  } catch (error) {
    program = started && program;
    showError(error);
  }
  isWaiting = false;
}

/** @param {FileList | null | undefined} list */
function openChosen(list) {
  const files = [...(list ?? [])];
  if (files.length > 0) {
    void open(() => takeFiles(files));
  }
}

const input = element("files", HTMLInputElement);
input.addEventListener("change", () => {
  openChosen(input.files);
  // So that the same file can be chosen again.
  input.value = "";
});
element("choose", HTMLElement).addEventListener("click", chooseFiles);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  openChosen(event.dataTransfer?.files);
});
addEventListener("error", (event) => {
  if (event.error instanceof WebAssembly.RuntimeError || event.error instanceof RangeError) {
    showFailure(`lissom has stopped, perhaps for want of memory: ${event.message}`);
  }
});

const model = new URLSearchParams(location.search).get("model");
if (model) {
  void open(() => takeFromSite(model, (bytes) => showLoading("the model", bytes)));
} else {
  // It comes while the user looks at the gallery.
  (program = loadProgram()).catch(showError);
}
