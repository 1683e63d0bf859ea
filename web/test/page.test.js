// The page, as a user meets it. `scripts/web test` runs these.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";

import { unzipSync, zipSync } from "fflate";
import { PNG } from "pngjs";

import { SITE, SIZE, shareThatDiffers, start } from "./browser.js";

/** The height of the bar along the top. */
const MENUS = 30;
/** Drivers smooth edges differently, so native pictures are drawn by the browser's own. */
const SWIFTSHADER = ["/usr/lib/chromium", "/opt/google/chrome"]
  .map((folder) => join(folder, "vk_swiftshader_icd.json"))
  .find(existsSync);
const SHOT = "#usda 1.0\n(\n  subLayers = [@./fish.usda@]\n)\n";

const { visit, stop } = await start();
after(stop);

const shipped = (name) => readFileSync(join(SITE, "models", name));

function nativePicture(model, ...options) {
  const folder = mkdtempSync(join(tmpdir(), "lissom-"));
  const [output, size] = [join(folder, "native.png"), `${SIZE.width}x${SIZE.height - MENUS}`];
  const words = ["render", join(SITE, "models", model), "-o", output, "--size", size, ...options];
  execFileSync(process.env.LISSOM, words, { env: { ...process.env, VK_ICD_FILENAMES: SWIFTSHADER } });
  const picture = PNG.sync.read(readFileSync(output));
  rmSync(folder, { recursive: true });
  return picture;
}

/** All of the viewport but the corners, where the viewer has its gizmo and its words. */
function middle(picture, top) {
  const part = new PNG({ width: SIZE.width - 200, height: SIZE.height - MENUS - 40 });
  PNG.bitblt(picture, part, 100, top, part.width, part.height, 0, 0);
  return part;
}

async function expectNativePicture(tab, model, ...options) {
  const native = middle(nativePicture(model, ...options), 0);
  const other = middle(nativePicture(model, ...options, "--orbit", "10,10"), 0);
  assert.ok(shareThatDiffers(native, other) > 0.02, "the comparison can tell two pictures apart");
  await tab.eventually(`the native picture of ${model}`, async () => {
    return shareThatDiffers(native, middle(await tab.picture(), MENUS)) < 0.002;
  });
}

/** Returns its volume. */
function expectClosed(stl) {
  const [count, balance] = [stl.readUInt32LE(80), new Map()];
  assert.ok(count > 100 && stl.length === 84 + 50 * count);
  let volume = 0;
  for (let at = 96; at < stl.length; at += 50) {
    const [a, b, c] = [0, 12, 24].map((corner) => [0, 4, 8].map((axis) => stl.readFloatLE(at + corner + axis) + 0));
    for (const [from, to] of [[a, b], [b, c], [c, a]]) {
      balance.set(`${from} ${to}`, (balance.get(`${from} ${to}`) ?? 0) + 1);
      balance.set(`${to} ${from}`, (balance.get(`${to} ${from}`) ?? 0) - 1);
    }
    [[0, 1, 2], [1, 2, 0], [2, 0, 1]].forEach(([i, j, k]) => (volume += (a[i] * (b[j] * c[k] - b[k] * c[j])) / 6));
  }
  assert.ok([...balance.values()].every((surplus) => surplus === 0));
  return volume;
}

async function exportMesh(tab) {
  const colourOfBar = async () => (await tab.picture()).data.readUInt32BE(4 * 300);
  const bar = await colourOfBar();
  await tab.page.keyboard.press("Control+e");
  await tab.eventually("the dialog, which dims the menus", async () => (await colourOfBar()) !== bar);
  const file = await tab.download(() => tab.page.keyboard.press("Enter"));
  await tab.eventually("the end of the dialog", async () => (await colourOfBar()) === bar);
  return file;
}

test("the whole site is under 5 MB compressed", (t) => {
  const files = readdirSync(SITE, { recursive: true }).map((name) => join(SITE, name));
  const sizes = files.filter((path) => statSync(path).isFile()).map((path) => gzipSync(readFileSync(path)).length);
  const bytes = sizes.reduce((sum, size) => sum + size);
  t.diagnostic(`${bytes} bytes`);
  assert.ok(bytes < 5e6);
});

test("a cage looks as it does natively, orbits, takes a level and creases, and is saved and exported", () =>
  visit("?model=models/cube.obj&level=3&show=shadows", async (tab) => {
    const { keyboard, mouse } = tab.page;
    await tab.expectTitle(/^cube.obj · level 3 · 768 triangles/);
    await expectNativePicture(tab, "cube.obj", "--level", "3");

    await keyboard.press("+");
    await tab.expectTitle(/level 4 · 3072 triangles/);
    const smooth = expectClosed((await exportMesh(tab)).bytes);

    await tab.expectChange("the creases", async () => {
      for (const key of ["Control+a", "]", "]", "]", "]"]) {
        await keyboard.press(key);
      }
    });
    await tab.expectTitle(/^cube.obj\* ·/);
    await keyboard.press("Escape");
    await tab.expectChange("the orbit", async () => {
      await mouse.move(60, 200);
      await mouse.down();
      await mouse.move(160, 230, { steps: 5 });
      await mouse.up();
    });
    const creased = await exportMesh(tab);
    assert.equal(creased.name, "cube-mesh.stl");
    assert.ok(smooth > 2.5 && expectClosed(creased.bytes) > 2 * smooth);

    const saved = await tab.download(() => keyboard.press("Control+s"));
    assert.ok(saved.name === "cube.obj" && String(saved.bytes).startsWith(String(shipped("cube.obj"))));
    assert.match(String(saved.bytes), /^t crease .* 2$/m);
    await tab.expectTitle(/^cube.obj ·/);
  }));

test("a STEP file opens from the gallery, looks as it does natively, and is exported closed", () =>
  visit("", async (tab) => {
    await tab.page.getByRole("link", { name: "A CAD assembly" }).click();
    await tab.page.getByRole("status").waitFor();
    await tab.expectTitle(/^pulley.step · adaptive/);
    await tab.page.getByRole("status").waitFor({ state: "hidden" });
    await tab.page.keyboard.press("g");
    await expectNativePicture(tab, "pulley.step");
    assert.ok(expectClosed((await exportMesh(tab)).bytes) > 0);
  }));

test("the user's files open alone or together, a bad one gives a message, and none is sent anywhere", () =>
  visit("?level=2&show=shadows", async (tab) => {
    const fish = { "fish.usda": shipped("fish.usda"), "fish.png": shipped("fish.png") };
    const buffer = Buffer.from(zipSync(fish, { level: 0 }));
    const [chooser] = await Promise.all([tab.page.waitForEvent("filechooser"), tab.page.getByRole("button").click()]);
    await chooser.setFiles({ name: "fish.usdz", mimeType: "model/vnd.usdz+zip", buffer });
    await tab.expectTitle(/^fish.usdz · level 2/);
    await tab.expectChange("the animation", () => tab.page.keyboard.press("Space"));
    const requests = tab.requests.length;

    await tab.drop({ "bad.obj": "f 1 2 3\n" });
    await tab.expectNotice("bad.obj:1: face uses vertex 1");
    await tab.drop({ "deep.usda": `#usda 1.0\n${'def Xform "a" {\n'.repeat(1000)}${"}\n".repeat(1000)}` });
    await tab.expectNotice("nested deeper than the limit");
    await tab.drop({ ...fish, "shot.usda": SHOT });
    await tab.expectTitle(/^shot.usda · /);
    await tab.drop(Object.fromEntries(["globe.mtl", "globe.obj", "globe.png"].map((name) => [name, shipped(name)])));
    await tab.expectTitle(/^globe.obj · /);
    assert.deepEqual([tab.notices, tab.requests.length], [[], requests]);

    const saved = await tab.download(() => tab.page.keyboard.press("Control+Shift+s"));
    assert.deepEqual(Object.keys(unzipSync(saved.bytes)), ["globe.mtl", "globe.obj", "globe_globe.png"]);
  }));

test("a model of the site brings its materials, and fingers orbit and zoom it", () =>
  visit("?model=models/globe.obj&level=3&show=shadows", async (tab) => {
    await tab.expectTitle(/^globe.obj · level 3/);
    await expectNativePicture(tab, "globe.obj", "--level", "3");
    const session = await tab.page.context().newCDPSession(tab.page);
    const swipe = async (fingers) => {
      for (let step = 0; step <= 6; step++) {
        const touchPoints = fingers(20 * step).map(([x, y], id) => ({ x, y, id }));
        await session.send("Input.dispatchTouchEvent", { type: step ? "touchMove" : "touchStart", touchPoints });
        await tab.page.evaluate(() => new Promise(requestAnimationFrame));
      }
      await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    };
    await tab.expectChange("the orbit", () => swipe((by) => [[100 + by, 300]]));

    const covered = async () => {
      const picture = middle(await tab.picture(), MENUS);
      const background = Buffer.alloc(picture.data.length, picture.data.subarray(0, 4));
      return shareThatDiffers(picture, { ...picture, data: background });
    };
    const before = await covered();
    await swipe((by) => [[200 + by, 300], [600 - by, 300]]);
    await tab.eventually("the zoom", async () => (await covered()) < 0.6 * before);
  }));

test("after the device is lost, the edits go on with another", () =>
  visit(
    "?model=models/cube.obj&level=2",
    async (tab) => {
      await tab.expectTitle(/^cube.obj · level 2/);
      await tab.page.keyboard.press("Control+a");
      await tab.page.keyboard.press("]");
      await tab.expectTitle(/^cube.obj\* · level 2/);
      await tab.page.evaluate(() => globalThis.lastDevice.destroy());
      await tab.page.keyboard.press("+");
      await tab.expectNotice("has been opened again");
      await tab.page.keyboard.press("+");
      await tab.expectTitle(/^cube.obj\* · level [34]/);
    },
    (page) =>
      page.addInitScript(() => {
        const request = GPUAdapter.prototype.requestDevice;
        GPUAdapter.prototype.requestDevice = async function (descriptor) {
          return (globalThis.lastDevice = await request.call(this, descriptor));
        };
      }),
  ));

test("a wrong option in the address is named, and the model opens without it", () =>
  visit("?model=models/cube.obj&shading=shiny", async (tab) => {
    await tab.page.getByRole("alert").getByText(/shiny.*shading/).waitFor();
    await tab.expectTitle(/^cube.obj · adaptive/);
  }));

test("a model on another site is refused", () =>
  visit("?model=//localhost/cube.obj", async (tab) => {
    await tab.page.getByRole("alert").getByText("another site").waitFor();
    assert.ok(tab.requests.every((url) => url.startsWith("http://127.0.0.1:")));
  }));

test("with no WebGPU, the page names browsers that have it", () =>
  visit(
    "",
    (tab) => tab.page.getByRole("alert").getByText(/needs WebGPU.*Chrome.*Safari.*Firefox/).waitFor(),
    (page) => page.addInitScript(() => delete Navigator.prototype.gpu),
  ));
