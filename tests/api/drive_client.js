// Generates a client from a server's own specification, and takes a job to its end with it.
// Usage: node drive_client.js URL FOLDER MESH
import { readFileSync } from "node:fs";
import { generateApi } from "swagger-typescript-api";

const [url, folder, mesh] = process.argv.slice(2);
await generateApi({ name: "client.ts", input: `${folder}/openapi.yaml`, output: folder, toJS: true, silent: true,
    moduleNameFirstTag: true, unwrapResponseData: true });
const { Api } = await import(`${folder}/client.js`);
const api = new Api({ baseUrl: url, baseApiParams: { format: "json" } });

const target = await api.meshes.uploadMesh({ file: new Blob([readFileSync(mesh)]) });
let status = await api.jobs.submitJob({
    blank: { size_mm: [340, 290, 700] },
    target: { mesh: target.id },
    saw: { diameter_mm: 1200, kerf_mm: 7, rpm: 700, feed_mm_min: 180 },
    operations: [{ effort: "draft" }],
});
while (["queued", "running"].includes(status.state)) {
    status = await api.jobs.getJob(status.id, { headers: { Prefer: "wait=30" } });
}
const plan = await api.results.getPlan(status.id);
const program = await api.results.getProgram(status.id, { post: "linuxcnc" }, { format: "text" });
// Node 18 would not exit once it has sent a Blob.
process.stdout.write(`${JSON.stringify({ cuts: plan.totals.cuts, program })}\n`, () => process.exit(0));
