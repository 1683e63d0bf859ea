// The files that the viewer reads: those that the user gave, or else those of the page's own site.

/**
 * The user's files have no folders, so they go by their names in lower case. The site's go by their paths, and null
 * stands for one that it lacks.
 * @type {Map<string, Uint8Array | null>}
 */
let known = new Map();
let isFromSite = false;
/** @type {Set<string>} The site's files that the viewer has asked for, and that are yet to be fetched. */
const missed = new Set();

/**
 * @param {URL} url
 * @param {(bytes: number) => void} [report] Hears how much has come.
 */
export async function fetchBytes(url, report) {
  const response = await fetch(url, { mode: "same-origin" }).catch(() => undefined);
  if (!response?.ok || !response.body) {
    const cause = response ? `the server answered ${response.status}` : "the server did not answer";
    throw new Error(`${url.pathname} ${response?.status === 404 ? "was not found" : `was not loaded: ${cause}`}.`);
  }
  const reader = response.body.getReader();
  const pieces = [];
  let count = 0;
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    pieces.push(piece.value);
    count += piece.value.length;
    report?.(count);
  }
  return new Uint8Array(await new Blob(pieces).arrayBuffer());
}

/**
 * Returns their names. A file that another one names, as a stage does its layers, comes after those that none does.
 * @param {File[]} files
 */
export async function takeFiles(files) {
  const read = async (/** @type {File} */ file) => {
    const buffer = await file.arrayBuffer().catch(() => undefined);
    if (!buffer) {
      throw new Error(`${file.name} could not be read. If it is a folder, choose the files that are in it.`);
    }
    return { name: file.name, bytes: new Uint8Array(buffer) };
  };
  const all = await Promise.all(files.map(read));
  known = new Map(all.map(({ name, bytes }) => [name.toLowerCase(), bytes]));
  isFromSite = false;

  const layers = all.filter(({ name }) => all.length > 1 && /\.usd[ac]?$/i.test(name));
  const texts = layers.map(({ name, bytes }) => ({ name, text: new TextDecoder().decode(bytes.subarray(0, 1 << 24)) }));
  const isNamed = (/** @type {string} */ name) =>
    texts.some((other) => other.name !== name && [`@${name}`, `/${name}`].some((it) => other.text.includes(it)));
  const names = all.map(({ name }) => name);
  return [...names.filter((name) => !isNamed(name)), ...names.filter(isNamed)];
}

/**
 * Returns the name that the viewer should open it by.
 * @param {string} address
 * @param {(bytes: number) => void} report
 */
export async function takeFromSite(address, report) {
  const url = new URL(address, location.href);
  if (url.origin !== location.origin) {
    throw new Error(`${address} is on another site, and lissom opens only the files of its own.`);
  }
  const path = decodeURIComponent(url.pathname);
  known = new Map([[urlOf(path).pathname, await fetchBytes(url, report)]]);
  isFromSite = true;
  return [path];
}

/** @param {string} path Whatever a model may put in it, the result is on this site. */
function urlOf(path) {
  const steps = path.split("/").filter((step) => step !== "");
  return new URL(`${location.origin}/${steps.map(encodeURIComponent).join("/")}`);
}

/** @param {string} path */
export function read(path) {
  if (!isFromSite) {
    return known.get(path.replace(/.*[/\\]/, "").toLowerCase());
  }
  const key = urlOf(path).pathname;
  if (!known.has(key)) {
    missed.add(key);
  }
  return known.get(key);
}

/** Says whether any file has come. */
export async function fetchMissing() {
  const keys = [...missed];
  missed.clear();
  const fetchOne = async (/** @type {string} */ key) => {
    known.set(key, await fetchBytes(new URL(location.origin + key)).catch(() => null));
  };
  await Promise.all(keys.map(fetchOne));
  return keys.some((key) => known.get(key));
}

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // The browser may first ask where to put it.
  setTimeout(() => URL.revokeObjectURL(href), 120_000);
}
