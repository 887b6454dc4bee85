// Drives the page in headless Chromium, as a user would. usage: node page.mjs HTML FPGEN [WORD]
// With FPGEN_SCREENSHOTS set to a folder, it leaves a picture of each state there.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";

const { chromium } = createRequire(new URL("../../web/", import.meta.url))("playwright-core");
const [html, native, word = ""] = process.argv.slice(2);
const PATIENCE_MS = 120_000;

const SKETCH = `const float SERIES = 10000, NOMINAL = 10000, BETA = 3950;

float dewPoint(float t) { return t - 4; }

float readCelsius(int adc) {
  float ohms = SERIES / (1023.0 / adc - 1);
  return 1 / (log(ohms / NOMINAL) / BETA + 1 / 298.15) - 273.15;
}

void setup() { Serial.begin(9600); }
void loop() { Serial.println(readCelsius(analogRead(A0))); }
`;

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const tab = (page, name) => page.getByRole("tab", { name, exact: true }).click();
const box = (page, ...keys) => page.locator(`[data-path='${JSON.stringify(keys)}'] :is(input, select, textarea)`).first();
const shows = (page, where, text) => page.locator(where).getByText(text).first().waitFor();
const openExample = (page, name) => page.locator("#examples code").getByText(name, { exact: true }).click();

async function write(page, where, text) {
    await page.locator(`${where} .cm-content`).click();
    await page.keyboard.press("Control+A");
    await page.keyboard.insertText(text);
}

async function downloaded(page, button) {
    const [file] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
    return fs.readFileSync(await file.path(), "utf8");
}

async function generate(page) {
    await press(page, "Generate");
    await page.locator("#design .verdict").first().waitFor();
}

/** The page's files must be those that the command writes from the page's config. */
async function matchesNative(page, files = {}) {
    const folder = fs.mkdtempSync(path.join(tmpdir(), "page-"));
    for (const [name, text] of Object.entries({ ...files, "config.json": await downloaded(page, "Download config") }))
        fs.writeFileSync(path.join(folder, name), text);
    execFileSync(native, ["-q", "config.json"], { cwd: folder, stdio: "ignore" });
    for (const name of fs.readdirSync(path.join(folder, "out"))) {
        await tab(page, name);
        assert.equal(await downloaded(page, "Download"), fs.readFileSync(path.join(folder, "out", name), "utf8"));
    }
    fs.rmSync(folder, { recursive: true });
}

async function picture(page, name) {
    const folder = process.env.FPGEN_SCREENSHOTS;
    if (folder) await page.screenshot({ path: path.join(folder, `${name}.png`) });
}

const jobs = {
    async "a thermistor from a pasted sketch"(page) {
        await page.locator("#examples button").first().waitFor();
        await picture(page, "start");
        await write(page, "#pasted", SKETCH);
        await press(page, "Use this");
        await page.locator("#choices").selectOption({ label: "the function dewPoint" });
        await shows(page, "#form", "Codes -32368 to 32767");
        await page.locator("#choices").selectOption({ label: "the function readCelsius" });
        await shows(page, "#form", "Codes 2 to 1022");
        await picture(page, "draft");
        await box(page, "target").fill("Arduino Uno");
        await box(page, "input", "type").selectOption("uint16");
        await box(page, "input", "min").fill("30");
        await box(page, "input", "max").fill("990");
        await box(page, "output", "type").selectOption("int16");
        await box(page, "output", "scale").fill("10");
        await box(page, "output", "unit").fill("°C");
        await shows(page, "#form", "That is 0.1 °C");
        await generate(page);
        await page.locator("#design input[type=number]").fill("512");
        await shows(page, ".tried", /\(512\) = 2(49|50),.*The true value is 24\.956/);
        await shows(page, ".cost", "In soft float");
        await picture(page, "result");
        await matchesNative(page, { "sketch.ino": SKETCH });
    },

    async "a Q15 sine for an ATmega328P, which survives a reload"(page) {
        await openExample(page, "q15");
        await box(page, "target").fill("ATmega328P");
        await page.reload();
        assert.equal(await box(page, "target").inputValue(), "ATmega328P");
        await page.keyboard.press("Control+Enter");
        await shows(page, ".cost", "cycles");
        await matchesNative(page);
    },

    async "a dropped table"(page) {
        const table = "adc,volts\n0,0\n300,1.2\n700,2\n1023,3.3\n";
        const dataTransfer = await page.evaluateHandle((text) => {
            const carried = new DataTransfer();
            carried.items.add(new File([text], "cell.csv"));
            return carried;
        }, table);
        await page.dispatchEvent("body", "drop", { dataTransfer });
        await page.locator("#choices").selectOption({ label: "from volts to adc" });
        await shows(page, "#form", "stand for 0 to 3.3,");
        await generate(page);
        await shows(page, ".assumes", 'from "volts" to "adc"');
        await matchesNative(page, { "cell.csv": table });
    },

    async "a routine"(page) {
        await page.emulateMedia({ colorScheme: "dark" });
        await openExample(page, "hsv");
        await generate(page);
        await page.locator(".tried p").nth(1).waitFor();
        await picture(page, "dark");
        await matchesNative(page);
    },

    async "a filter, in Rust with a float form"(page) {
        await openExample(page, "low_pass");
        assert.equal(await box(page, "state", 0, "next").inputValue(), "now");
        await box(page, "language").selectOption("rust");
        await box(page, "float_name").fill("smooth");
        await generate(page);
        await shows(page, ".state", "stays within 0 to 4095");
        await page.getByLabel("Calls").fill("2000");
        await shows(page, ".tried", /after 2000 calls.*= 2457,/);
        await picture(page, "filter");
        await matchesNative(page);
    },

    async "the form and the JSON keep what the other holds"(page) {
        const config = '{\n  // mine\n  "name": "f", "function": "x*x",\n  "input": {"type": "uint8", "max": 1e2}, /* too */\n  "output": {"type": "uint16"}\n}';
        await press(page, "Use this formula");
        await tab(page, "JSON");
        await write(page, "#text", config);
        await tab(page, "Form");
        await box(page, "function").fill('x*x + 1');
        assert.equal(await downloaded(page, "Download config"), config.replace("x*x", "x*x + 1"));
    },

    async "an error points at its field and its line"(page) {
        await page.locator("#formula").fill("sqr(x)");
        await press(page, "Use this formula");
        await shows(page, "#remarks", "Fix:");
        assert.equal(await box(page, "function").getAttribute("aria-invalid"), "true");
        await picture(page, "error");
        await tab(page, "JSON");
        await page.locator(".cm-line", { has: page.locator(".cm-lintRange-error") }).getByText("function").waitFor();
    },

    async "a fix leads to its field"(page) {
        await openExample(page, "gamma");
        await box(page, "output", "type").selectOption("uint8");
        await press(page, "Generate");
        await page.locator("#remarks").getByRole("button", { name: /^output\.saturate/ }).click();
        await page.keyboard.type("t");
        await generate(page);
    },

    async "long work can be cancelled"(page) {
        await openExample(page, "radians");
        await press(page, "Generate");
        await page.locator("#progress[value]").waitFor();
        await picture(page, "busy");
        await press(page, "Cancel");
        await page.locator("#busy").waitFor({ state: "hidden" });
        assert.equal(await page.locator("#design").innerText(), "");
        await press(page, "New");
        await openExample(page, "default");
        await generate(page);
        await matchesNative(page);
    },

    async "a click in the chart takes that design"(page) {
        await openExample(page, "lightness");
        await press(page, "Explore trade-offs");
        const point = page.locator(".chart .point").last();
        const [, time, flash] = (await point.locator("title").textContent()).match(/; (\d+) \w+; (\d+) bytes/);
        await point.locator("circle").click();
        await shows(page, ".cost", `${Number(flash).toLocaleString("en")} bytes`);
        await shows(page, ".cost", new RegExp(`^${Number(time).toLocaleString("en")} `));
        await picture(page, "explore");
    },

    async "a link carries the work, as text only"(page, url) {
        const markup = "<img src=x onerror=alert(1)></script>";
        await openExample(page, "default");
        await tab(page, "JSON");
        const config = JSON.stringify({ name: "f", description: markup, function: "x", input: { type: "uint8" }, output: { type: "uint8" }, [markup]: 1 });
        await write(page, "#text", config);
        await page.evaluate(() => (navigator.clipboard.writeText = async (text) => (window.copied = text)));
        await press(page, "Copy link");
        const link = await (await page.waitForFunction(() => window.copied)).jsonValue();
        assert.ok(link.startsWith(`${url}#`));
        await page.evaluate(() => localStorage.clear());
        await page.goto("about:blank");
        await page.goto(link);
        await shows(page, "#remarks", "<img src=x");
        assert.equal(await page.locator("img[onerror]").count(), 0);
        assert.equal(await downloaded(page, "Download config"), config);
        await page.goto(link.slice(0, -20));
        await shows(page, "#toast", "damaged");
        assert.equal(await downloaded(page, "Download config"), config);
    },

    async "a worker that runs out of memory leaves the text"(page) {
        await page.addInitScript(() => {
            const Real = window.Blob;
            const starve = "WebAssembly.Instance = function () { throw new RangeError('Out of memory'); };";
            window.Blob = function (parts, options) {
                return new Real(options?.type === "text/javascript" ? [starve, ...parts] : parts, options);
            };
        });
        await openExample(page, "q15");
        await page.reload();
        await press(page, "Generate");
        await shows(page, "#remarks", "ran out of memory");
        assert.equal(await box(page, "name").inputValue(), "q15_sin");
    },

    async "it fits a phone"(page) {
        await page.setViewportSize({ width: 375, height: 740 });
        const overhang = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
        await page.locator("#examples button").first().waitFor();
        assert.equal(await overhang(), 0);
        await openExample(page, "gamma");
        await picture(page, "phone-form");
        await generate(page);
        await picture(page, "phone");
        assert.equal(await overhang(), 0);
    },
};

const server = createServer((_, response) => response.setHeader("Content-Type", "text/html").end(fs.readFileSync(html)));
await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });

for (const url of [pathToFileURL(html).href, `http://127.0.0.1:${server.address().port}/fpgen.html`]) {
    for (const [name, job] of Object.entries(jobs).filter(([own]) => `${url} ${own}`.match(word))) {
        const page = await browser.newPage({ viewport: { width: 1280, height: 860 } });
        const faults = [];
        page.setDefaultTimeout(Number(process.env.FPGEN_PATIENCE_MS ?? PATIENCE_MS));
        page.on("pageerror", (error) => faults.push(error.message));
        page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
        page.on("request", (request) => /^(blob|data):/.test(request.url()) || request.url() === url || faults.push(`asked for ${request.url()}`));
        try {
            await page.goto(url);
            await job(page, url);
            assert.deepEqual(faults, []);
            console.log(`ok   ${url.slice(0, 4)}: ${name}`);
        } catch (error) {
            console.log(`FAIL ${url.slice(0, 4)}: ${name}\n${error.stack}\n${faults.join("\n")}`);
            await picture(page, `failed ${name}`);
            process.exitCode = 1;
        }
        await page.close();
    }
}
await browser.close();
server.close();
