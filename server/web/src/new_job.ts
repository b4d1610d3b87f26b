// Choosing a mesh and filling in a job, with the target shown in its blank.
import * as three from "three";
import statue from "../../../examples/statue.stl";
import { json, Refusal } from "./api";
import { button, h, messageOf, notice } from "./dom";
import { fieldFor, fieldName, GROUPS, jobOf, Values } from "./fields";
import type { MeshSummary, Status } from "./types";
import { loadPreview, refill, stoneOf, Viewer } from "./viewer";

const MILLIMETRES: Record<string, number> = { mm: 1, cm: 10, m: 1000, in: 25.4 };

const EXAMPLE: Values = {
    "/reference": "Example statue", "/target/units": "mm", "/target/up": "z", "/target/scale": "1",
    "/target/placement": "base", "/blank/size_mm/0": "340", "/blank/size_mm/1": "290", "/blank/size_mm/2": "700",
};
const EXAMPLE_SAW: Values = { "/saw/diameter_mm": "1200", "/saw/kerf_mm": "7", "/saw/rpm": "700", "/saw/feed_mm_min": "180" };

let chosen: { mesh: MeshSummary; name: string; shape: three.Object3D } | undefined;

function valuesOf(form: HTMLFormElement): Values {
    return Object.fromEntries(new FormData(form)) as Values;
}

function inputOf(form: HTMLFormElement, name: string): HTMLInputElement | null {
    return form.elements.namedItem(name) as HTMLInputElement | null;
}

/** Places the target as the server will, but for `fit`. Returns its size. */
function arrange(viewer: Viewer, stone: three.Group, values: Values): three.Vector3 {
    const { mesh, shape } = chosen!;
    const bounds = new three.Box3(new three.Vector3(...mesh.bounds.min), new three.Vector3(...mesh.bounds.max));
    shape.scale.setScalar((Number(values["/target/scale"]) || 1) * (mesh.format === "3mf" ? 1 : MILLIMETRES[values["/target/units"]]));
    shape.rotation.x = values["/target/up"] === "y" ? Math.PI / 2 : 0;
    bounds.applyMatrix4(new three.Matrix4().compose(new three.Vector3(), shape.quaternion, shape.scale));
    const size = bounds.getSize(new three.Vector3());
    const [x, y, z] = size.toArray().map((side, axis) => Number(values[`/blank/size_mm/${axis}`]) || side + 20);
    shape.position.set(0, 0, values["/target/placement"] === "base" ? size.z / 2 : z / 2);
    if (values["/target/placement"] === "as_is") bounds.getCenter(shape.position);
    refill(stone, stoneOf(new three.BoxGeometry(x, y, z).translate(0, 0, z / 2)));
    viewer.scene.add(shape);
    viewer.look(new three.Vector3(0, 0, z / 2), Math.max(Math.hypot(x, y, z), size.length()));
    viewer.draw();
    return size;
}

function showFaults(form: HTMLFormElement, error: unknown): void {
    const faults = error instanceof Refusal && error.problem.errors || [{ pointer: "", detail: messageOf(error) }];
    for (const { pointer, detail } of faults) {
        const input = inputOf(form, fieldName(pointer));
        input?.setAttribute("aria-invalid", "true");
        (input?.parentElement ?? form).append(notice(input ? detail : `${pointer} ${detail}`));
    }
    form.querySelector<HTMLElement>("[aria-invalid]")?.focus();
}

async function submit(form: HTMLFormElement): Promise<void> {
    form.querySelectorAll(".error").forEach((old) => old.remove());
    form.querySelectorAll("[aria-invalid]").forEach((input) => input.removeAttribute("aria-invalid"));
    try {
        if (!chosen) throw new Error("Choose a mesh first.");
        const body = JSON.stringify(jobOf(valuesOf(form), chosen.mesh.id));
        location.hash = `#/jobs/${(await json<Status>("v1/jobs", { method: "POST", body })).id}`;
    } catch (error) {
        showFaults(form, error);
    }
}

export async function newJob(main: HTMLElement, signal: AbortSignal): Promise<void> {
    const site = await json<{ default: string; machines: { name: string }[] }>("v1/machines", { signal });
    const remembered: Values = { "/machine": site.default, ...JSON.parse(localStorage.getItem("form") ?? "{}") };
    const viewer = new Viewer(signal), stone = new three.Group();
    const caption = h("p", { class: "quiet", role: "status" }, "Drop a mesh here: STL, 3MF, OBJ, PLY, OFF or XYZ.");
    const picker: HTMLInputElement = h("input", { type: "file", hidden: true, onchange: () => choose(picker.files?.[0]) });
    const form: HTMLFormElement = h("form", { class: "card", oninput: refresh },
        h("div", { class: "row" }, picker, button("Choose a mesh…", () => picker.click()), button("Load the example", loadExample)),
        ...Object.entries(GROUPS).map(([legend, fields]) => h("fieldset", {}, h("legend", {}, legend),
            ...fields.map((field) => fieldFor(field, remembered, site.machines.map((machine) => machine.name))))),
        h("button", { class: "primary" }, "Plan"));

    function refresh(): void {
        localStorage.setItem("form", JSON.stringify(valuesOf(form)));
        if (!chosen) return;
        const size = arrange(viewer, stone, valuesOf(form)).toArray().map((side) => Number(side.toPrecision(4)));
        caption.replaceChildren(`${chosen.name}: ${chosen.mesh.triangles.toLocaleString()} triangles, ${size.join(" × ")} mm`,
            ...chosen.mesh.warnings.map((warning) => `. Note: ${warning.detail}`));
    }

    async function choose(file?: File): Promise<void> {
        if (!file) return;
        caption.textContent = `Reading ${file.name}…`;
        try {
            const mesh = await json<MeshSummary>("v1/meshes", { method: "POST", body: file, signal });
            const shape = await loadPreview(mesh);
            chosen?.shape.removeFromParent();
            chosen = { mesh, name: file.name, shape };
            refresh();
        } catch (error) {
            caption.replaceChildren(notice(`${file.name}: ${messageOf(error)}`));
        }
    }

    /** The shop's own saw stays. */
    function loadExample(): Promise<void> {
        Object.entries(EXAMPLE).forEach(([name, value]) => inputOf(form, name)!.value = value);
        Object.entries(EXAMPLE_SAW).forEach(([name, value]) => inputOf(form, name)!.value ||= value);
        return choose(new File([statue], "statue.stl"));
    }

    form.addEventListener("submit", (event) => {
        event.preventDefault();
        void submit(form);
    });
    main.addEventListener("dragover", (event) => event.preventDefault(), { signal });
    main.addEventListener("drop", (event) => {
        event.preventDefault();
        void choose(event.dataTransfer?.files[0]);
    }, { signal });
    viewer.scene.add(stone);
    main.replaceChildren(h("h1", {}, "New job"), h("div", { class: "split form-first" }, form, h("div", { class: "card" }, viewer.element, caption)));
    refresh();
}
