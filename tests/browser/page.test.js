// The page in headless Chromium, against a real server. SAWPLAN_SHOTS names a folder for screenshots.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const HOSTILE = "<img src=x onerror=alert(1)> & Söhne";

async function start(t, { flags = () => [], args = ["--enable-unsafe-swiftshader"] } = {}) {
    const folder = mkdtempSync(`${tmpdir()}/sawplan-`);
    const server = spawn(process.env.SAWPLAN_BIN ?? `${root}build/sawplan`,
        ["serve", "--listen", "127.0.0.1:0", "--data", folder, "--drain-timeout", "1ms", ...flags(folder)]);
    const line = await new Promise((resolve, reject) => createInterface(server.stderr)
        .on("line", (text) => text.includes("listening on") && resolve(text))
        .on("close", () => reject(new Error("the server did not start"))));
    const browser = await chromium.launch({
        executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
        args: ["--disable-background-networking", "--disable-component-update", "--disable-quic", ...args],
    });
    t.after(async () => {
        await browser.close();
        server.kill();
        await once(server, "exit");
        rmSync(folder, { recursive: true });
    });
    const page = await (await browser.newContext({ viewport: { width: 1360, height: 860 } })).newPage();
    const url = JSON.parse(line).message.split(" ").pop(), complaints = [];
    page.setDefaultTimeout(90000);
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => /Content Security Policy/i.test(message.text()) && complaints.push(message.text()));
    page.on("request", (request) => /^http:\/\/127.0.0.1:|^(blob|data):/.test(request.url()) || complaints.push(request.url()));
    const press = (name) => page.getByRole("button", { name, exact: true }).click();
    const shot = (name, of = page) => process.env.SAWPLAN_SHOTS && of.screenshot({ path: `${process.env.SAWPLAN_SHOTS}/${name}.png`, fullPage: name !== "page" });
    return { page, url, complaints, press, shot };
}

async function planExample({ page, press }, reference) {
    await press("Load the example");
    await page.getByText("statue.stl: ").waitFor();
    await page.getByLabel("Reference").fill(reference);
    await press("Plan");
    await page.getByRole("heading", { name: reference }).waitFor();
}

test("from an upload to the program, past a refusal", async (t) => {
    const session = await start(t), { page, url, press, shot } = session;
    await page.goto(url);
    await page.locator("input[type=file]").setInputFiles({ name: "a.step", mimeType: "text/plain", buffer: Buffer.from("ISO-10303-21;") });
    assert.match(await page.getByRole("alert").textContent(), /STEP.*export a mesh/);
    await page.locator("input[type=file]").setInputFiles(`${root}examples/statue.stl`);
    await page.getByText("statue.stl: ").waitFor();
    for (const [label, value] of Object.entries({ Diameter: "1,200", Kerf: "7", Speed: "700", Feed: "180", Reference: HOSTILE })) {
        await page.getByLabel(label).fill(value);
    }
    await page.getByLabel("Effort").selectOption("draft");
    await press("Plan");
    assert.match(await page.locator("label:has([aria-invalid]) .error").textContent(), /1,200/);
    await shot("form");
    await page.getByLabel("Diameter").fill("1200");
    await page.getByLabel("Diameter").press("Enter");
    await page.getByRole("heading", { name: HOSTILE }).waitFor();
    assert.equal(await page.locator("img").count(), 0);

    const [download] = await Promise.all([page.waitForEvent("download"), press("Download the program")]);
    const program = readFileSync(await download.path(), "utf8");
    assert.equal(program.match(/^\(cut /gm).length, await page.locator("tbody tr").count());
    await press("Next");
    await press("Next");
    assert.equal(await page.locator("output").textContent(), "Cut 2");

    const edited = program.replace(/^G1 /m, "G0 ");
    await page.getByLabel("A program to simulate").setInputFiles({ name: "a.ngc", mimeType: "text/plain", buffer: Buffer.from(edited) });
    await page.getByRole("button", { name: /rapid into stock/ }).click();
    assert.match(await page.locator("mark").textContent(), /G0 .* F180/);
    await press("Colour the leftover");
    await page.getByText("Stone left: 0").waitFor();
    await shot("result");

    const [sheet] = await Promise.all([page.waitForEvent("popup"), page.getByRole("link", { name: "Operator's sheet" }).click()]);
    assert.equal(await sheet.locator("h1").textContent(), `Saw sheet: ${HOSTILE}`);
    assert.equal(await sheet.locator(".tick").count(), await page.locator("tbody tr").count());
    await shot("sheet", sheet);

    await page.goto(url);
    assert.equal(await page.getByLabel("Kerf").inputValue(), "7");
    assert.deepEqual(session.complaints, []);
});

test("listing, comparing, cancelling and the reference", async (t) => {
    const session = await start(t), { page, url, press, shot } = session;
    await page.goto(url);
    await planExample(session, "Example statue");
    await press("Cut 2");
    await page.evaluate("scrollTo(0, 0)");
    await shot("page");
    await page.getByRole("link", { name: "New job" }).click();
    await page.getByLabel("Block cuts").selectOption("farthest_corner");
    await page.getByLabel("Slice step").fill("40");
    await page.emulateMedia({ colorScheme: "dark" });
    await planExample(session, "By the rule");
    await page.setViewportSize({ width: 800, height: 1100 });
    await press("Show the final stone");
    await page.getByText("End", { exact: true }).waitFor();
    await shot("tablet");
    await page.getByRole("link", { name: "Jobs" }).click();
    for (const index of [0, 1]) await page.getByRole("checkbox").nth(index).check();
    await page.getByRole("searchbox").fill("RULE");
    await page.getByRole("link", { name: "Example statue" }).waitFor({ state: "detached" });
    await shot("jobs");
    await press("Compare two");
    await page.locator("polyline").nth(1).waitFor();
    await shot("compare");
    await page.getByRole("link", { name: "API" }).click();
    await page.getByText("POST /v1/jobs", { exact: true }).click();
    assert.ok(await page.getByRole("cell", { name: "Idempotency-Key" }).isVisible());
    await shot("api");

    const { jobs } = await (await fetch(`${url}/v1/jobs`)).json(), { job } = await (await fetch(url + jobs[0].links.plan)).json();
    const body = JSON.stringify({ ...job, operations: Array(16).fill({ effort: "thorough", max_cuts: 2 }) });
    await page.goto(`${url}/#/jobs/${(await (await fetch(`${url}/v1/jobs`, { method: "POST", body })).json()).id}`);
    await page.getByText("running").waitFor();
    await press("Cancel");
    assert.equal(await page.getByRole("alert").textContent(), "The job was cancelled.");
    assert.deepEqual(session.complaints, []);
});

test("a key, no WebGL, and a front end on another origin", async (t) => {
    const other = createServer((_, reply) => reply.end("<title>other</title>")).listen(0, "127.0.0.1");
    await once(other, "listening");
    t.after(() => other.close());
    const port = other.address().port;
    const session = await start(t, { args: ["--disable-3d-apis"], flags: (folder) => {
        writeFileSync(`${folder}/keys`, "planner write k%-0123456789\n");
        return ["--api-keys", `${folder}/keys`, "--allow-origins", `http://127.0.0.1:${port}`];
    } }), { page, url, press } = session;
    await page.goto(url);
    await page.getByLabel("API key").fill("k%-0123456789");
    await press("Use this key");
    await planExample(session, "Keyed");
    assert.ok(await page.getByText("no WebGL").isVisible() && await page.locator("tbody tr").count() > 3);
    assert.deepEqual(session.complaints, []);

    const count = (api) => fetch(`${api}/v1/jobs`, { headers: { Authorization: "Bearer k%-0123456789" } }).then(
        (reply) => reply.json()).then((list) => list.jobs.length, () => "blocked");
    for (const [host, expected] of [["127.0.0.1", 1], ["localhost", "blocked"]]) {
        await page.goto(`http://${host}:${port}`);
        assert.equal(await page.evaluate(count, url), expected);
    }
});
