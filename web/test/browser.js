// The built page on a server of its own, in headless Chromium with SwiftShader for a GPU.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const SITE = process.env.SITE;
export const SIZE = { width: 800, height: 600 };
/** Far longer than anything should need, on a busy machine with no GPU. */
const PATIENCE_MS = 120_000;

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml" };
const FLAGS = [
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
];

export async function start() {
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
    const body = await readFile(join(SITE, path)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: FLAGS });
  const context = await browser.newContext({ viewport: SIZE, hasTouch: true });
  context.setDefaultTimeout(PATIENCE_MS);
  const preferences = '{"panel": false, "export_format": "stl"}';
  await context.addInitScript((text) => localStorage.setItem("lissom preferences", text), preferences);
  const origin = `http://127.0.0.1:${server.address().port}`;
  return {
    /** Runs `use` on a new tab, which must put no error or warning in the console. */
    async visit(address, use, prepare) {
      const tab = new Tab(await context.newPage());
      try {
        await prepare?.(tab.page);
        await tab.page.goto(`${origin}/${address}`);
        await use(tab);
        assert.deepEqual(tab.notices.filter((text) => text.startsWith("error")), []);
      } finally {
        await tab.page.close();
        assert.deepEqual(tab.errors, []);
      }
    },
    async stop() {
      await browser.close();
      server.close();
    },
  };
}

class Tab {
  errors = [];
  /** What the viewer has told the user. */
  notices = [];
  requests = [];

  constructor(page) {
    this.page = page;
    page.on("pageerror", (error) => this.errors.push(String(error)));
    page.on("console", (it) => (["error", "warning"].includes(it.type()) ? this.errors : this.notices).push(it.text()));
    page.on("request", (request) => this.requests.push(request.url()));
  }

  async eventually(what, attempt) {
    for (const start = Date.now(); Date.now() - start < PATIENCE_MS && this.errors.length === 0; await sleep(100)) {
      const found = await attempt();
      if (found) {
        return found;
      }
    }
    assert.fail(`gave up waiting for ${what}: ${[await this.page.title(), ...this.notices].join("\n")}`);
  }

  expectTitle(pattern) {
    return this.eventually(pattern, async () => pattern.exec(await this.page.title()));
  }

  /** Takes it off the list. */
  async expectNotice(words) {
    const notice = await this.eventually(words, () => this.notices.find((text) => text.includes(words)));
    this.notices.splice(this.notices.indexOf(notice), 1);
  }

  async picture() {
    return PNG.sync.read(await this.page.screenshot());
  }

  /** Does something that must change a good part of the picture. */
  async expectChange(what, act) {
    const before = await this.picture();
    await act();
    await this.eventually(what, async () => shareThatDiffers(before, await this.picture()) > 0.01);
  }

  /** @param files By name. */
  drop(files) {
    const send = (entries) => {
      const dataTransfer = new DataTransfer();
      entries.forEach(([name, bytes]) => dataTransfer.items.add(new File([new Uint8Array(bytes)], name)));
      dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
    };
    return this.page.evaluate(send, Object.entries(files).map(([name, bytes]) => [name, [...Buffer.from(bytes)]]));
  }

  async download(act) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), act()]);
    return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
  }
}

/** Of the pixels in two pictures of one size. */
export function shareThatDiffers(a, b) {
  assert.deepEqual([a.width, a.height], [b.width, b.height]);
  let count = 0;
  for (let at = 0; at < a.data.length; at += 4) {
    count += [0, 1, 2].some((channel) => Math.abs(a.data[at + channel] - b.data[at + channel]) > 12);
  }
  return count / (a.width * a.height);
}
