// What the viewer asks of the page round it. `platform/page.rs` calls these.

const PREFERENCES = "lissom preferences";

/** @type {string[]} */
let first = [];
/** @type {((names: string[]) => void) | undefined} */
let listener;
let hasUnsavedEdits = false;
let hasFailed = false;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no ${id}`);
  }
  return found;
}

/**
 * @param {string} id
 * @param {string} text Empty to hide it.
 */
function say(id, text) {
  Object.assign(element(id, HTMLElement), { textContent: text, hidden: text === "" });
}

/** @param {string} text */
export function showProgress(text) {
  say("progress", text);
}

/** @param {string} text */
export function showMessage(text) {
  if (!hasFailed) {
    showProgress("");
    say("message", text);
  }
}

/** @param {string} text Why the viewer cannot go on. The first cause stays on show. */
export function showFailure(text) {
  showMessage(text);
  hasFailed = true;
}

/**
 * @param {string} title
 * @param {boolean} isOpening
 * @param {boolean} isModified
 */
export function showStatus(title, isOpening, isModified) {
  document.title = title;
  hasUnsavedEdits = isModified;
  showProgress(isOpening ? title.replace(/ · .*/, "") : "");
}

/** Puts the viewer in the gallery's place. */
export function canvas() {
  const viewer = element("viewer", HTMLCanvasElement);
  element("gallery", HTMLElement).hidden = true;
  viewer.hidden = false;
  return viewer;
}

/** @param {string} name */
export function options(name) {
  return new URLSearchParams(location.search).getAll(name);
}

/** @param {string[]} names */
export function openFiles(names) {
  if (listener) {
    showProgress("");
    listener(names);
    canvas().focus();
  } else {
    first = names;
  }
}

export function firstFiles() {
  return first;
}

/** @param {(names: string[]) => void} open */
export function listenForFiles(open) {
  listener = open;
}

export function chooseFiles() {
  element("files", HTMLInputElement).click();
}

/** @returns {Promise<unknown>} It settles after the next frame, or soon anyway in a tab that draws none. */
export function nextPaint() {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, 200);
  });
}

export function isMac() {
  return /Mac|iPhone|iPad/.test(navigator.userAgent);
}

/** @param {string} text */
export function copy(text) {
  // A frame may be refused the clipboard.
  navigator.clipboard.writeText(text).catch(() => undefined);
}

export function readPreferences() {
  try {
    return localStorage.getItem(PREFERENCES);
  } catch {
    return null;
  }
}

/** @param {string} text */
export function writePreferences(text) {
  try {
    localStorage.setItem(PREFERENCES, text);
  } catch {
    // Where the page may store nothing, they are only forgotten.
  }
}

element("message", HTMLElement).addEventListener("click", () => showMessage(""));
addEventListener("beforeunload", (event) => {
  if (hasUnsavedEdits) {
    event.preventDefault();
  }
});
